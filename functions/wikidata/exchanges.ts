// What flows between the stages: revisions go by page, then by time, and the rows of side files follow them by id.
import { exchange } from '../../shared/engine/api/exchange.ts';
import { byPage } from '../../shared/engine/api/pages.ts';
import { slices } from '../../shared/engine/api/slices.ts';
import { smallValues } from '../../shared/engine/api/small-values.ts';
import { layout } from '../../shared/formats/rows.ts';
import { type Extracted, extractedLayout } from './inputs/extracted.ts';
import { sideLayout } from './inputs/side-files.ts';
import type { Membership } from './inputs/user-groups.ts';
import { inTimeOrder } from './linking/linked.ts';
import { fuller } from './linking/page-history.ts';
import { timedLayout } from './linking/slice.ts';
import { sliceTallyLayout } from './linking/tallies.ts';

const { number, string, row } = layout;

export const memberships = smallValues<Membership>('memberships');
export const times = slices('times');

export const pages = byPage<string, Extracted>('pages', extractedLayout, {
  page: string,
  unknown: '',
  key: (title) => title,
  order: inTimeOrder,
  distinct: fuller,
});

export const linked = exchange('slices', timedLayout, { slices: times, range: ({ time }) => time });

/** Each key's edits within a slice, and all of them before it. */
export const sums = exchange('keys', sliceTallyLayout, { key: ({ key }) => key });
export const totals = exchange('totals', sliceTallyLayout, { slices: times, range: ({ slice }) => slice });

/** The rows of side files learn their revision's time from its placement. */
export const sideRows = exchange('side-rows', sideLayout, { key: ({ id }) => id });
export const placements = exchange('placements', row({ id: number, time: number }), { key: ({ id }) => id });
export const placedRows = exchange('placed-rows', row({ time: number, side: sideLayout }), {
  slices: times,
  range: ({ time }) => time,
});
