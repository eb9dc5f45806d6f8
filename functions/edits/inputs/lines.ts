import { InputError } from '../../../shared/base/errors.ts';
import { formatCount } from '../../../shared/base/wording.ts';
import type { ByteWindow } from '../../../shared/codecs/window.ts';
import type { RowWriter } from '../../../shared/engine/api/exchange.ts';
import type { StageRun } from '../../../shared/engine/api/stage.ts';
import { parseEditLine } from '../../../shared/formats/edit-lines.ts';
import { readLines } from '../../../shared/formats/lines.ts';
import { Malformed } from '../../../shared/formats/mediawiki/revision.ts';
import { type Edit, editOf } from '../edit.ts';

/** A line that cannot be read. */
export interface Fault {
  file: string;
  offset: number;
  /** Counted from the first line of the partition, which is 1. */
  line: number;
  cause: string;
}

export function errorOf({ file, offset, line, cause }: Fault, linesBefore: number): InputError {
  return new InputError(`${file}, line ${formatCount(linesBefore + line)}: ${cause}.`, { file, offset });
}

/** Reads a partition of JSON lines, and returns how many lines it has. */
export async function readEditLines(
  window: ByteWindow,
  run: StageRun,
  edits: RowWriter<Edit>,
  onFault: (fault: Fault) => void,
): Promise<number> {
  let line = 0;
  const onLine = (start: number, end: number): void => {
    line++;
    try {
      const record = parseEditLine(window.bytes.subarray(start, end), window.file);
      if (record) edits.add(editOf(record));
    } catch (error) {
      if (!(error instanceof Malformed)) throw error;
      onFault({
        file: window.file,
        offset: Math.floor(window.position(start).at),
        line,
        cause: error.message,
      });
    }
  };
  await run.follow(readLines(window, onLine));
  return line;
}
