import { InputError } from '../../../shared/base/errors.ts';
import { excerpt } from '../../../shared/base/wording.ts';
import type { Run, TaskRun } from '../../../shared/engine/api/job.ts';
import { layout } from '../../../shared/formats/rows.ts';
import type { CsvHeader, CsvSchema } from '../../../shared/formats/tables/csv-header.ts';
import type { CsvRow } from '../../../shared/formats/tables/csv-row.ts';
import { hasPast } from '../ledger/options.ts';
import { type ExtraValues, extraLayout, isMissing, mergeExtra } from '../research/extra-values.ts';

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
  /** Whether a reviewer called it vandalism. */
  reviewed: boolean | null;
  /** Another system's score. */
  compare: number | null;
  extraFeatures: ExtraValues | null;
}

/** The options that name side files. */
const SIDE_FILES = ['truth', 'meta', 'reviewed', 'compare', 'extraFeatures'] as const;

export const sideRow = (id: number, known: Partial<SideRow> = {}): SideRow => ({
  id,
  truth: null,
  meta: null,
  json: null,
  reviewed: null,
  compare: null,
  extraFeatures: null,
  ...known,
});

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
  reviewed: orNull(boolean),
  compare: orNull(number),
  extraFeatures: orNull(extraLayout),
});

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

export const REVISION_ID = { aliases: ['rev_id', 'revid'] };
const startsWithId = ([id]: string[]): boolean => /^\d+$/.test(id);

export const REVIEWED_SCHEMA: CsvSchema<string> = {
  columns: { REVISION_ID, VERDICT: {} },
  isData: startsWithId,
};

export const COMPARE_SCHEMA: CsvSchema<string> = {
  columns: { REVISION_ID, VANDALISM_SCORE: { aliases: ['score', 'probability'] } },
  isData: startsWithId,
};

/** Whether anything follows a revision by its id: a side row, or its row of an earlier queue. */
export const joinsById = (run: Run<{ withEntity: boolean; ledger?: string }>): boolean =>
  run.options.withEntity || hasPast(run) || SIDE_FILES.some((option) => run.files(option).length > 0);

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

function truthIn(cells: CsvRow, { columns }: CsvHeader): Verdict {
  return {
    rolledBack: cells.boolean(columns.ROLLBACK_REVERTED),
    undone: !cells.isEmpty(columns.UNDO_RESTORE_REVERTED) && cells.boolean(columns.UNDO_RESTORE_REVERTED),
  };
}

function metaIn(cells: CsvRow, { columns }: CsvHeader): Meta {
  const place = (column: number): string | null =>
    cells.isEmpty(column) ? null : plainPlace(cells.text(column));
  return {
    country: place(columns.USER_COUNTRY_CODE),
    continent: place(columns.USER_CONTINENT_CODE),
    timeZone: place(columns.USER_TIME_ZONE),
    region: place(columns.USER_REGION_CODE),
    city: place(columns.USER_CITY_NAME),
    county: place(columns.USER_COUNTY_NAME),
    tags: cells.isEmpty(columns.REVISION_TAGS) ? null : tagsKnownWhenSaved(cells.text(columns.REVISION_TAGS)),
  };
}

/** An empty cell is no verdict, so that a copy of `queue/` can be filled in bit by bit. */
function verdictIn(cells: CsvRow, { columns }: CsvHeader): boolean | null {
  const verdict = cells.text(columns.VERDICT);
  if (verdict === '') return null;
  if (/^(good|vandalism)\.?$/i.test(verdict)) return /^v/i.test(verdict);
  throw cells.error(`the verdict ${excerpt(verdict)} is unknown. Write good or vandalism.`);
}

function scoreIn(cells: CsvRow, { columns }: CsvHeader): number | null {
  return isMissing(cells.text(columns.VANDALISM_SCORE)) ? null : cells.number(columns.VANDALISM_SCORE);
}

const READERS = { truth: truthIn, meta: metaIn, reviewed: verdictIn, compare: scoreIn };

export function sideRowOf(kind: keyof typeof READERS, cells: CsvRow, header: CsvHeader): SideRow {
  return sideRow(cells.wholeNumber(header.columns.REVISION_ID), { [kind]: READERS[kind](cells, header) });
}

/** What two rows say together, or undefined if they contradict each other. */
function merged(kind: (typeof SIDE_FILES)[number], a: SideRow, b: SideRow): SideRow[typeof kind] | undefined {
  if (a[kind] === null || b[kind] === null) return a[kind] ?? b[kind];
  if (kind === 'extraFeatures') return mergeExtra(a[kind] ?? [], b[kind] ?? []);
  return JSON.stringify(a[kind]) === JSON.stringify(b[kind]) ? a[kind] : undefined;
}

/** One row per revision. Side files may repeat a row, as overlapping ones do, but not contradict it. */
export function mergeSideRows(rows: SideRow[], run: TaskRun): Map<number, SideRow> {
  const byId = new Map<number, SideRow>();
  for (const row of rows) {
    const known = byId.get(row.id) ?? row;
    for (const kind of known === row ? [] : SIDE_FILES) {
      const both = merged(kind, known, row);
      if (both !== undefined) {
        Object.assign(known, { [kind]: both });
        continue;
      }
      const file = Array.from(run.files(kind), ({ location }) => location).join(', ');
      const cause = `has two different rows for revision ${row.id}. Keep one of them.`;
      run.skip(new InputError(`${file} ${cause}`, { file }));
    }
    known.json ??= row.json;
    byId.set(row.id, known);
  }
  return byId;
}
