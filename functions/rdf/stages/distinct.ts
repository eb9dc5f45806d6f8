import { stage } from '../../../shared/engine/api/stage.ts';
import { splitQuad } from '../../../shared/formats/rdf/terms.ts';
import { census } from '../census.ts';
import { options } from '../options.ts';
import { lines, partWriter } from '../output.ts';

/** Under `--distinct`, writes each statement once. */
export const distinct = stage(
  'distinct',
  { options, from: lines, to: census, when: (run) => run.options.distinct },
  async (input, count, run) => {
    const seen = new Set<string>();
    const write = await partWriter(count, run);
    await input.each((line) => {
      if (seen.size < seen.add(line).size) write([splitQuad(line)]);
    });
  },
);
