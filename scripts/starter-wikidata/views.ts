// The forms in which an edit can reach the model. Each hides groups of features just as a user's input would.
import { EditReader } from '../../functions/wikidata/features/edit.ts';
import type { Feature } from '../../functions/wikidata/features/feature.ts';
import { FEATURES, featureColumns } from '../../functions/wikidata/features/table.ts';
import { type Extracted, isScored } from '../../functions/wikidata/inputs/extracted.ts';
import { sideRow } from '../../functions/wikidata/inputs/side-files.ts';
import { type Frame, stackRows, takeRows } from '../../functions/wikidata/learning/frame.ts';
import { detailsOf, type RowKeys, rowKeysOf } from '../../functions/wikidata/learning/row-keys.ts';
import { linkHistory } from '../../functions/wikidata/linking/page-history.ts';
import { orderSlice } from '../../functions/wikidata/linking/slice.ts';
import { Tallies } from '../../functions/wikidata/linking/tallies.ts';
import { addToGroup } from '../../shared/engine/shuffle/groups.ts';
import { rowsWhere } from '../../shared/learn/matrix.ts';
import type { Page } from './samples.ts';

const NO_SIDE_ROW = sideRow(Number.NaN);

export interface Rows {
  keys: RowKeys;
  frame: Frame;
}

export const stack = (parts: Rows[]): Rows => ({
  keys: stackRows(parts.map(({ keys }) => keys)),
  frame: stackRows(parts.map(({ frame }) => frame)),
});

export const take = ({ keys, frame }: Rows, rows: number[]): Rows => ({
  keys: takeRows(keys, rows),
  frame: takeRows(frame, rows),
});

export const where = (all: Rows, test: (row: number) => boolean): Rows =>
  take(all, rowsWhere(all.keys.ids.length, test));

/** As the job's stages do it, for each of some runs over pages. */
export function measure(runs: Page[][], reverted: Set<number>): Rows {
  const judged = runs.flatMap((pages) => {
    const reader = new EditReader(new Tallies(), null);
    return orderSlice(pages.flatMap(linkHistory))
      .filter(({ revision }) => isScored(revision))
      .map((row) => {
        const vandalism = reverted.has(row.revision.id);
        return { edit: reader.next(row, null), row, vandalism, reverted: vandalism, side: NO_SIDE_ROW };
      });
  });
  const edits = judged.map(({ edit }) => edit);
  const frame: Frame = {
    ...featureColumns(edits, FEATURES),
    ...detailsOf(edits),
    title: edits.map(({ revision }) => revision.title),
  };
  // Single precision, as between the job's stages.
  for (const [name, column] of Object.entries(frame))
    if (!Array.isArray(column)) frame[name] = new Float32Array(column);
  return { keys: rowKeysOf(judged), frame };
}

/** A run for each day, in which a page's first edit has no parent to be compared with. */
function byDay(pages: Page[]): Page[][] {
  const days = new Map<number, Page[]>();
  for (const page of pages) {
    const own = new Map<number, Page>();
    for (const revision of page) addToGroup(own, Math.floor(revision.timestamp / 86_400), revision);
    for (const [day, [first, ...rest]] of own) addToGroup(days, day, [{ ...first, diff: null }, ...rest]);
  }
  return [...days.values()];
}

function hiding(isHidden: (feature: Feature) => unknown, { keys, frame }: Rows): Rows {
  const hidden = FEATURES.filter(isHidden).map(({ name, type }) => [
    name,
    type === 'string'
      ? Array(keys.ids.length).fill(null)
      : new Float32Array(keys.ids.length).fill(Number.NaN),
  ]);
  return { keys, frame: { ...frame, ...Object.fromEntries(hidden) } };
}

const NO_TEXT = { entity: null, diff: null, labelSitelinkSimilarity: Number.NaN };
const NO_COMMENT = { comment: null, labelSitelinkSimilarity: Number.NaN };
const OF_PARENT = /^parent_|^seconds_since_parent$/;

export const VIEWS = [
  'full history',
  'stub dump',
  'no comments',
  'one day',
  'live edit',
  'two texts and the editor',
] as const;
export type View = (typeof VIEWS)[number];

/** The rows of some pages in each view. */
export function inViews(pages: Page[], reverted: Set<number>): Record<View, Rows> {
  const without = (fields: Partial<Extracted>): Rows =>
    measure([pages.map((page) => page.map((row) => ({ ...row, ...fields })))], reverted);
  const [full, uncommented] = [measure([pages], reverted), without(NO_COMMENT)];
  return {
    'full history': full,
    'stub dump': without(NO_TEXT),
    'no comments': uncommented,
    'one day': measure(byDay(pages), reverted),
    'live edit': hiding(({ needsContext }) => needsContext, full),
    'two texts and the editor': hiding(
      ({ needsContext, name }) => needsContext || OF_PARENT.test(name),
      uncommented,
    ),
  };
}

/** The order in which encoders learn. */
export function bySession(all: Rows): Rows {
  const { sessionEnds, sessionIds } = all.keys;
  return take(
    all,
    [...sessionIds.keys()].sort((a, b) => sessionEnds[a] - sessionEnds[b] || sessionIds[a] - sessionIds[b]),
  );
}
