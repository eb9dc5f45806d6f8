// `history/` holds every revision that a run knew, its own and those of the runs before, without their text.
// A part is a header (mark, version, number of parts, checksum of the rest) and rows in `ROW`. Beside it lies
// one with the same revisions in `CHANGES`, unless a release wrote it that did not compare texts.
import { createHash } from 'node:crypto';
import { InputError, UsageError } from '../../../shared/base/errors.ts';
import { countOf } from '../../../shared/base/wording.ts';
import { saveOutput } from '../../../shared/engine/api/shards.ts';
import type { Target } from '../../../shared/engine/api/stage.ts';
import { partPath } from '../../../shared/engine/api/table.ts';
import { ByteReader, ByteWriter } from '../../../shared/formats/bytes.ts';
import { type Layout, layout } from '../../../shared/formats/rows.ts';
import { readRange } from '../../../shared/storage/storage.ts';
import type { FileInfo } from '../../../shared/storage/store.ts';
import { keptParts } from '../queue/kept.ts';
import { diffLayout } from './diff.ts';
import type { Extracted } from './extracted.ts';

const MARK = 'winnower';
const VERSION = 1;
const [VERSION_AT, PARTS_AT, CHECKSUM_AT, ROWS_AT] = [8, 12, 16, 36];
const PART = /part-\d+\.history$/;
const CHANGES_PART = /part-\d+\.changes$/;

const { number, boolean, string, stringOrNull, list, orNull, row } = layout;

/** Users have stored this layout, so it never changes. Another one needs another version. */
const ROW = row({
  id: number,
  parentId: number,
  timestamp: number,
  userId: number,
  userName: stringOrNull,
  ip: stringOrNull,
  minor: boolean,
  comment: stringOrNull,
  model: stringOrNull,
  format: stringOrNull,
  sha1: stringOrNull,
  title: string,
  bytes: number,
  entity: orNull(
    row({
      bytes: number,
      counts: list(number),
      hasBirthDate: boolean,
      hasDeathDate: boolean,
      instanceOf: number,
      fingerprint: number,
    }),
  ),
  labelSitelinkSimilarity: number,
  isPast: boolean,
});

/** Likewise. */
const CHANGES = row({ id: number, hidden: boolean, diff: orNull(diffLayout) });

const checksumOf = (rows: Uint8Array): Buffer => createHash('sha1').update(rows).digest();

function sealed({ bytes }: ByteWriter, parts: number): Buffer {
  bytes.write(MARK);
  bytes.writeUInt32LE(VERSION, VERSION_AT);
  bytes.writeUInt32LE(parts, PARTS_AT);
  bytes.set(checksumOf(bytes.subarray(ROWS_AT)), CHECKSUM_AT);
  return bytes;
}

/** A task's part of `history/`. */
export const historyPart: Target<{ add(revisions: Extracted[]): void }> = {
  async open(run) {
    const [rows, changes] = [new ByteWriter(1 << 20), new ByteWriter(1 << 20)];
    for (const out of [rows, changes]) out.raw(Buffer.alloc(ROWS_AT));
    return {
      writer: {
        add(revisions) {
          for (const revision of revisions) {
            ROW.write(rows, revision);
            CHANGES.write(changes, revision);
          }
        },
      },
      async close() {
        await saveOutput(run, partPath(run, 'history', 'history'), sealed(rows, run.tasks));
        await saveOutput(run, partPath(run, 'history', 'changes'), sealed(changes, run.tasks));
      },
    };
  },
};

/** The parts among the files of an earlier run's folder. */
export function historyParts(files: FileInfo[]): FileInfo[] {
  const parts = files.filter(({ location }) => PART.test(location));
  if (files.length > 0 && parts.length === 0) {
    throw new UsageError(
      keptParts(files).length > 0
        ? '--history: that run has a queue in history/, and no revisions. A run with --ledger keeps its revisions in the ledger, so pass --ledger again.'
        : "--history: expected an earlier wikidata run's --out folder, and found no history/ in it.",
    );
  }
  return parts;
}

const refusal = ({ location }: FileInfo, cause: string): InputError =>
  new InputError(`${location} ${cause}`, { file: location });

async function unpackPart<Row>(rowLayout: Layout<Row>, file: FileInfo, partsFound: number): Promise<Row[]> {
  const bytes = await readRange({ ...file, start: 0, end: file.size });
  const hasHeader = bytes.length >= ROWS_AT && bytes.toString('latin1', 0, VERSION_AT) === MARK;
  if (hasHeader && bytes.readUInt32LE(VERSION_AT) > VERSION) {
    throw refusal(file, 'was written by a later release of Winnower. Upgrade to read it.');
  }
  if (!hasHeader || !checksumOf(bytes.subarray(ROWS_AT)).equals(bytes.subarray(CHECKSUM_AT, ROWS_AT))) {
    throw refusal(file, 'is damaged or cut short. Copy the earlier run again.');
  }
  const parts = bytes.readUInt32LE(PARTS_AT);
  if (parts !== partsFound) {
    throw refusal(
      file,
      `is one of ${countOf(parts, 'part')}, but --history names ${partsFound}. Name one finished run, whole.`,
    );
  }
  const rows: Row[] = [];
  for (const reader = new ByteReader(bytes.subarray(ROWS_AT)); !reader.done; )
    rows.push(rowLayout.read(reader));
  return rows;
}

/** `files` are all those of the earlier run's folder. */
export async function readHistoryPart(file: FileInfo, files: FileInfo[]): Promise<Extracted[]> {
  const parts = historyParts(files).length;
  const rows = await unpackPart(ROW, file, parts);
  const beside = files.find(({ location }) => location === file.location.replace(/history$/, 'changes'));
  if (!beside && files.some(({ location }) => CHANGES_PART.test(location)))
    throw refusal(file, 'lacks the .changes file beside it. Copy the earlier run again.');
  const changes = beside && (await unpackPart(CHANGES, beside, parts));
  if (changes && (changes.length !== rows.length || changes.some(({ id }, i) => id !== rows[i].id)))
    throw refusal(
      beside,
      'is of another run than the .history file beside it. Name one finished run, whole.',
    );
  return rows.map((revision, i) => {
    const { hidden = false, diff = null } = changes?.[i] ?? {};
    return { ...revision, hidden, diff, name: null, contents: [], isPast: true };
  });
}
