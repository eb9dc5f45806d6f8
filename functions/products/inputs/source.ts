import { countOf } from '../../../shared/base/wording.ts';
import type { ByteWindow } from '../../../shared/codecs/window.ts';
import { files } from '../../../shared/engine/api/sources/files.ts';
import { manyFiles } from '../../../shared/engine/api/sources/many-files.ts';
import { warc } from '../../../shared/engine/api/sources/warc.ts';
import type { Source } from '../../../shared/engine/api/stage.ts';
import type { Options } from '../options.ts';
import { Calendar, type Snapshot, snapshotsOfFiles } from '../snapshots.ts';
import { readCaptures } from './captures.ts';
import { byForm } from './forms.ts';
import type { PageVisitor } from './page.ts';
import { readQuadPages } from './quads.ts';
import { readSavedPage } from './saved-pages.ts';

const crawls = warc();
const quads = files<null, ByteWindow>({ describe: async () => null, read: (window) => window });
const saved = manyFiles(async () => null, { canCut: false });

type TaskOf<From extends Source<unknown>> = Awaited<ReturnType<From['plan']>>[number];
type Task = { snapshots: Record<string, Snapshot | undefined> } & (
  | ({ form: 'warc' } & TaskOf<typeof crawls>)
  | ({ form: 'quads' } & TaskOf<typeof quads>)
  | ({ form: 'html' } & TaskOf<typeof saved>)
);

/** The pages of WARC files, N-Quads and saved HTML, in any mix. */
export const pages: Source<{ each(visitor: PageVisitor): Promise<void> }, Options, Task> = {
  async plan(run) {
    const sorted = await byForm(run.inputs);
    if (sorted.other.length > 0) {
      run.warn(
        `Passed over ${countOf(sorted.other.length, 'file')} beside the saved pages, such as ${sorted.other[0].location}.`,
      );
    }
    const tasks = [
      ...(await crawls.plan({ ...run, inputs: sorted.warc })).map((task) => ({
        ...task,
        form: 'warc' as const,
      })),
      ...(await quads.plan({ ...run, inputs: sorted.quads })).map((task) => ({
        ...task,
        form: 'quads' as const,
      })),
      ...(await saved.plan({ ...run, inputs: sorted.html })).map((task) => ({
        ...task,
        form: 'html' as const,
      })),
    ];
    const all = await snapshotsOfFiles(
      [...sorted.warc, ...sorted.quads, ...sorted.html],
      run.options.snapshotBy,
    );
    return tasks.map((task) => {
      const locations = ('wholes' in task ? task.wholes : [task.partition]).map(({ file }) => file.location);
      return {
        ...task,
        snapshots: Object.fromEntries(locations.map((location) => [location, all.get(location)])),
      };
    });
  },

  read: (task, run) => ({
    async each(visitor) {
      const calendar = new Calendar(task.snapshots, run);
      if (task.form === 'warc') return readCaptures(crawls.read(task, run), calendar, visitor, run);
      if (task.form === 'quads')
        return run.follow(readQuadPages(quads.read(task, run), calendar, visitor, run));
      async function* reading(opened: AsyncIterable<{ window: ByteWindow }>): AsyncGenerator<void> {
        for await (const { window } of opened) yield await readSavedPage(window, calendar, visitor, run);
      }
      return run.follow(reading(saved.read(task, run)));
    },
  }),
};
