import * as z from 'zod';
import { defineJob } from '../../shared/engine/api/job.ts';
import { fileOption } from '../../shared/engine/api/options.ts';
import { saveOutput } from '../../shared/engine/api/shards.ts';
import { loadShard } from '../../shared/storage/storage.ts';
import { wordCount } from '../shared/engine/word-count.ts';

const [split, count, report] = wordCount().stages;

/** A user's own job: the word count, with ways to make it go wrong. */
export const trial = defineJob({
  name: 'trial',
  summary: 'Count words, or fail on purpose',
  url: import.meta.url,
  formatVersion: 1,
  options: z.object({
    notes: fileOption('files to copy into notes.txt'),
    fault: z.enum(['throw', 'exit']).optional().describe('what the second task does while `gate` is missing'),
    gate: z.string().optional().describe('a location'),
  }),
  stages: [
    {
      ...split,
      async work(task, run) {
        const { fault, gate } = run.options;
        if (fault && run.index === 1 && !(gate && (await loadShard(gate).catch(() => undefined)))) {
          if (fault === 'exit') process.exit(3);
          throw new Error('The gate is shut.');
        }
        return split.work(task, run);
      },
    },
    count,
    {
      ...report,
      async work(task, run) {
        const notes = await Promise.all(run.files('notes').map(({ location }) => loadShard(location)));
        await saveOutput(run, 'notes.txt', Buffer.concat(notes));
        return report.work(task, run);
      },
    },
  ],
});
