import { isUtf8 } from 'node:buffer';
import { readLines } from '../../../formats/lines.ts';
import type { Source } from '../stage.ts';
import { files } from './files.ts';

/** The lines of text files, without their ends. `option` is a `fileOption` to read in place of the inputs. */
export function lines(option?: string): Source<{ each(visit: (line: string) => void): Promise<void> }> {
  return files({
    option,
    describe: async () => null,
    read: (window, _header, run) => ({
      each: (visit) =>
        run.follow(
          readLines(window, (start, end) => {
            const line = window.bytes.toString('utf8', start, end);
            if (!line.includes('\ufffd') || isUtf8(window.bytes.subarray(start, end))) visit(line);
            else run.skip(window.error(start, 'the line is not UTF-8.'));
          }),
        ),
    }),
  });
}
