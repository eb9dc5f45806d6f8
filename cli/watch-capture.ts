import { appendFileSync, closeSync, existsSync, fstatSync, mkdirSync, openSync, readSync } from 'node:fs';
import { dirname, join, resolve, sep } from 'node:path';
import { UsageError } from '../shared/base/errors.ts';
import { type EditRecord, formatEditLine } from '../shared/formats/edit-lines.ts';
import { isUrl } from '../shared/storage/locations.ts';

/** Refuses a source that is not there, or that would feed the watch its own output. */
export function checkSource(source: string, out: string | undefined): void {
  if (isUrl(source)) return;
  if (!existsSync(source))
    throw new UsageError(`${source} is not there. Check the path, or make the folder first.`);
  if (out !== undefined && `${resolve(out)}${sep}`.startsWith(`${resolve(source)}${sep}`)) {
    throw new UsageError(`--out lies in ${source}, so each edit would be read again. Name another folder.`);
  }
}

function endsInsideLine(file: number): boolean {
  const { size } = fstatSync(file);
  const last = Buffer.alloc(1);
  return size > 0 && readSync(file, last, 0, 1, size - 1) === 1 && last.toString() !== '\n';
}

/** The file of `--out`. Each edit is written whole as it comes, so the file can be read at any time. */
export function openCapture(out: string): { path: string; add(edit: EditRecord): void; close(): void } {
  if (isUrl(out))
    throw new UsageError('--out of watch is a local folder, since it is added to all the time.');
  const path = /\.(jsonl|ndjson|json)$/i.test(out) ? out : join(out, `edits-${Date.now()}.jsonl`);
  try {
    mkdirSync(dirname(path), { recursive: true });
    const file = openSync(path, 'a+');
    if (endsInsideLine(file)) appendFileSync(file, '\n');
    return { path, add: (edit) => appendFileSync(file, formatEditLine(edit)), close: () => closeSync(file) };
  } catch (error) {
    throw new UsageError(
      `--out: cannot write ${path} (${(error as NodeJS.ErrnoException).code}). Name another folder.`,
    );
  }
}
