import { ByteReader } from '../../shared/formats/bytes.ts';
import { layout, type ValueOf } from '../../shared/formats/rows.ts';
import type { Cell, Column } from '../../shared/formats/tables/table.ts';
import { parseSections, SECTIONS } from '../../shared/formats/wikibase/parts.ts';
import { itemIdOf } from './inputs/extracted.ts';
import { fateLayout } from './linking/fate.ts';

const text = (name: string): Column => ({ name, type: 'string' });

const COLUMNS: Column[] = [
  { name: 'revision_id', type: 'int' },
  { name: 'parent_id', type: 'int' },
  text('item_id'),
  { name: 'timestamp', type: 'timestamp' },
  { name: 'contributor_id', type: 'int' },
  ...['contributor_name', 'contributor_ip', 'comment', 'model', 'format', 'sha1'].map(text),
  { name: 'vandalism', type: 'boolean' },
];

const FATE_COLUMNS: Column[] = [
  { name: 'session_id', type: 'int' },
  text('split'),
  text('revert_kind'),
  { name: 'reverted_by', type: 'int' },
  { name: 'reverted_at', type: 'timestamp' },
  { name: 'is_self_revert', type: 'boolean' },
  text('status'),
];

export function revisionColumns(withEntity: boolean): Column[] {
  return [...COLUMNS, ...(withEntity ? ['json', ...SECTIONS].map(text) : []), ...FATE_COLUMNS];
}

const { number, boolean, string, stringOrNull, orNull, row } = layout;

/** All of a revision's row but its split. */
export const listedLayout = row({
  revision: row({
    id: number,
    parentId: number,
    title: string,
    timestamp: number,
    userId: number,
    userName: stringOrNull,
    ip: stringOrNull,
    comment: stringOrNull,
    model: stringOrNull,
    format: stringOrNull,
    sha1: stringOrNull,
  }),
  isScored: boolean,
  vandalism: orNull(boolean),
  json: stringOrNull,
  sessionId: number,
  fate: fateLayout,
});

type Listed = ValueOf<typeof listedLayout>;

export function* readListed(shard: Buffer): Generator<Listed> {
  for (const reader = new ByteReader(shard); !reader.done; ) yield listedLayout.read(reader);
}

/** The cells that `--with-entity` adds. Wikibase writes an empty map as `[]`, which is given back as `{}`. */
function entityCells(json: string | null): Cell[] {
  const sections = json === null ? undefined : parseSections(json);
  const cells = SECTIONS.map((name) =>
    sections?.[name] === undefined ? null : JSON.stringify(sections[name]),
  );
  return [json, ...cells.map((cell) => (cell === '[]' ? '{}' : cell))];
}

export function revisionCells(listed: Listed, split: string | null, withEntity: boolean): Cell[] {
  const { id, parentId, title, timestamp, userId, userName, ip, comment, model, format, sha1 } =
    listed.revision;
  const { reversal, status } = listed.fate;
  return [
    id,
    parentId,
    itemIdOf(title) || null,
    timestamp,
    userId,
    userName,
    ip,
    comment,
    model,
    format,
    sha1,
    listed.vandalism,
    ...(withEntity ? entityCells(listed.json) : []),
    listed.sessionId,
    split,
    reversal?.kind ?? null,
    reversal?.by ?? null,
    reversal?.at ?? null,
    reversal?.isSelf ?? null,
    status,
  ];
}
