// A run keeps its queue in `history/`, for the next run and for the patrol desk. A part is JSON lines: a header,
// and then a `QueueRow` on each.
import * as z from 'zod';
import { InputError } from '../../../shared/base/errors.ts';
import { countOf } from '../../../shared/base/wording.ts';
import { saveOutput } from '../../../shared/engine/api/shards.ts';
import type { StageRun } from '../../../shared/engine/api/stage.ts';
import { partPath } from '../../../shared/engine/api/table.ts';
import { PARTS } from '../../../shared/formats/wikibase/change.ts';
import { readRange } from '../../../shared/storage/storage.ts';
import type { FileInfo } from '../../../shared/storage/store.ts';
import type { QueueRow } from './row.ts';

const VERSION = 1;
const PART = /part-\d+\.queue$/;

const text = z.string().nullable();
const headerSchema = z.object({ version: z.int(), parts: z.int(), rows: z.int() });

/** Users have stored these fields. Another shape needs another version. */
const rowSchema: z.ZodType<QueueRow> = z.object({
  id: z.number(),
  sessionId: z.number(),
  itemId: z.string(),
  time: z.number(),
  editor: text,
  anonymous: z.boolean(),
  comment: text,
  score: z.number(),
  status: text,
  wasReverted: z.boolean(),
  isGone: z.boolean(),
  changes: z.array(
    z.object({
      part: z.enum(PARTS),
      action: z.enum(['add', 'remove', 'change']),
      key: text,
      statementId: text,
      snakProperty: text,
      oldValue: text,
      newValue: text,
      statementValue: z.string().optional(),
    }),
  ),
  unlisted: z.number(),
  reasons: z.array(z.string()),
  names: z.array(z.object({ id: z.string(), name: z.string() })),
});

export async function writeKeptRows(run: StageRun, rows: QueueRow[]): Promise<void> {
  const lines = [{ version: VERSION, parts: run.tasks, rows: rows.length }, ...rows];
  await saveOutput(
    run,
    partPath(run, 'history', 'queue'),
    lines.map((line) => `${JSON.stringify(line)}\n`).join(''),
  );
}

/** Among the files of an earlier run's folder. The first release kept none. */
export const keptParts = (files: FileInfo[]): FileInfo[] =>
  files.filter(({ location }) => PART.test(location));

/** `partsFound` is checked against the number that the run wrote. */
export async function readKeptRows(file: FileInfo, partsFound?: number): Promise<QueueRow[]> {
  const refuse = (cause: string): InputError =>
    new InputError(`${file.location} ${cause}`, { file: file.location });
  const damaged = refuse('is damaged or cut short. Copy the earlier run again.');
  const parse = <Value>(line: string, schema: z.ZodType<Value>): Value => {
    try {
      return schema.parse(JSON.parse(line));
    } catch {
      throw damaged;
    }
  };
  const [first, ...lines] = (await readRange({ ...file, start: 0, end: file.size }))
    .toString()
    .trimEnd()
    .split('\n');
  const { version } = parse(first, headerSchema.pick({ version: true }));
  if (version > VERSION) throw refuse('was written by a later release of Winnower. Upgrade to read it.');
  const { parts, rows } = parse(first, headerSchema);
  if (rows !== lines.length) throw damaged;
  if (partsFound !== undefined && parts !== partsFound) {
    throw refuse(
      `is one of ${countOf(parts, 'part')}, but --history names ${partsFound}. Name one finished run, whole.`,
    );
  }
  return lines.map((line) => parse(line, rowSchema));
}
