import { InputError } from '../../../shared/base/errors.ts';
import type { Run, TaskRun } from '../../../shared/engine/api/job.ts';
import { layout } from '../../../shared/formats/rows.ts';
import type { CsvHeader, CsvSchema } from '../../../shared/formats/tables/csv-header.ts';
import type { CsvRow } from '../../../shared/formats/tables/csv-row.ts';

export interface Verdict {
  rolledBack: boolean;
  /** By an undo or a restore. */
  undone: boolean;
}

export interface Meta {
  country: string | null;
  continent: string | null;
  timeZone: string | null;
  region: string | null;
  city: string | null;
  county: string | null;
  tags: string | null;
}

/** What reaches a revision by its id. An entity's JSON travels this way too, so that no item's rows grow large. */
export interface SideRow {
  id: number;
  truth: Verdict | null;
  meta: Meta | null;
  json: string | null;
}

const { number, boolean, stringOrNull: text, orNull, row } = layout;

export const sideLayout = row<SideRow>({
  id: number,
  truth: orNull(row<Verdict>({ rolledBack: boolean, undone: boolean })),
  meta: orNull(
    row<Meta>({
      country: text,
      continent: text,
      timeZone: text,
      region: text,
      city: text,
      county: text,
      tags: text,
    }),
  ),
  json: text,
});

export type SideFile = 'truth' | 'meta';

const OPTIONAL = { optional: true };

export const truthSchema = ({ options }: Run<{ label: string }>): CsvSchema<string> => ({
  columns: {
    REVISION_ID: {},
    ROLLBACK_REVERTED: {},
    UNDO_RESTORE_REVERTED: { optional: options.label !== 'reverted' },
  },
});

export const META_SCHEMA: CsvSchema<string> = {
  columns: {
    REVISION_ID: {},
    // Every other column may be absent, so this one keeps a truth file from passing as a meta file.
    USER_COUNTRY_CODE: {},
    USER_CONTINENT_CODE: OPTIONAL,
    USER_TIME_ZONE: OPTIONAL,
    USER_REGION_CODE: OPTIONAL,
    USER_CITY_NAME: OPTIONAL,
    USER_COUNTY_NAME: OPTIONAL,
    REVISION_TAGS: OPTIONAL,
  },
};

export const hasSideRows = ({
  options,
}: Run<{ withEntity: boolean; truth?: unknown; meta?: unknown }>): boolean =>
  Boolean(options.withEntity || options.truth || options.meta);

/** Patrollers add this tag when they revert, so it would give the label away. */
const ADDED_AFTERWARDS = /\b(?:mw-)?reverted\b/gi;

function tagsKnownWhenSaved(tags: string): string | null {
  const known = tags
    .replace(ADDED_AFTERWARDS, '')
    .split(/[,;|[\]"']/)
    .map((tag) => tag.replace(/\s+/g, ' ').trim());
  return (
    known
      .filter((tag) => tag !== '')
      .sort()
      .join(',') || null
  );
}

/** One spelling of a place, as the corpus has it: in upper case, with none of a word processor's forms. */
function plainPlace(name: string): string {
  return name
    .normalize('NFKC')
    .toUpperCase()
    .replace(/[‘’]/g, "'")
    .replace(/[‐-―−]/g, '-')
    .replace(/\.$/, '');
}

export function sideRowOf(kind: SideFile, cells: CsvRow, { columns }: CsvHeader): SideRow {
  const id = cells.wholeNumber(columns.REVISION_ID);
  if (kind === 'truth') {
    const rolledBack = cells.boolean(columns.ROLLBACK_REVERTED);
    const undone =
      !cells.isEmpty(columns.UNDO_RESTORE_REVERTED) && cells.boolean(columns.UNDO_RESTORE_REVERTED);
    return { id, truth: { rolledBack, undone }, meta: null, json: null };
  }
  const place = (column: number): string | null =>
    cells.isEmpty(column) ? null : plainPlace(cells.text(column));
  const meta: Meta = {
    country: place(columns.USER_COUNTRY_CODE),
    continent: place(columns.USER_CONTINENT_CODE),
    timeZone: place(columns.USER_TIME_ZONE),
    region: place(columns.USER_REGION_CODE),
    city: place(columns.USER_CITY_NAME),
    county: place(columns.USER_COUNTY_NAME),
    tags: cells.isEmpty(columns.REVISION_TAGS) ? null : tagsKnownWhenSaved(cells.text(columns.REVISION_TAGS)),
  };
  return { id, truth: null, meta, json: null };
}

/** One row per revision. Side files may repeat a row, as overlapping ones do, but not contradict it. */
export function mergeSideRows(rows: SideRow[], run: TaskRun): Map<number, SideRow> {
  const byId = new Map<number, SideRow>();
  for (const row of rows) {
    const known = byId.get(row.id) ?? row;
    for (const kind of known === row ? [] : (['truth', 'meta'] as const)) {
      if (!known[kind] || !row[kind] || JSON.stringify(known[kind]) === JSON.stringify(row[kind])) continue;
      const file = Array.from(run.files(kind), ({ location }) => location).join(', ');
      const cause = `has two different rows for revision ${row.id}. Keep one of them.`;
      run.skip(new InputError(`${file} ${cause}`, { file }));
    }
    known.truth ??= row.truth;
    known.meta ??= row.meta;
    known.json ??= row.json;
    byId.set(row.id, known);
  }
  return byId;
}
