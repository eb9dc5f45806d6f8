// What a ledger holds. Users have stored these layouts, so another one needs another `LEDGER_VERSION`.
import { layout } from '../../../shared/formats/rows.ts';
import { diffLayout } from '../inputs/diff.ts';
import { type Extracted, entityLayout, nameLayout } from '../inputs/extracted.ts';
import type { EditCounts } from '../linking/tallies.ts';
import { type QueueRow, queueRowLayout } from '../queue/row.ts';
import { AFTER_PAGE } from './store/keys.ts';
import { LedgerTable } from './table.ts';

const { number, boolean, stringOrNull, bytes, orNull, row } = layout;

export type StoredRevision = Omit<Extracted, 'title' | 'contents' | 'isPast'>;

export const storedRevisionLayout = row<StoredRevision>({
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
  hidden: boolean,
  bytes: number,
  entity: orNull(entityLayout),
  labelSitelinkSimilarity: number,
  diff: orNull(diffLayout),
  name: orNull(nameLayout),
});

/** By title: a page's revisions with their changes. Each dump appends its own. */
export const storedPages = new LedgerTable('pages', storedRevisionLayout, { keeps: 'all', isDeflated: true });

/** By title: an entity's latest text, escaped as in XML. Each is deflated by itself, so that merging only copies. */
export const storedTexts = new LedgerTable('texts', row({ id: number, deflated: bytes }), {
  keeps: 'newest',
  isDeflated: false,
});

/** By editor, property or value: all its edits so far. */
export const storedSums = new LedgerTable(
  'sums',
  row<EditCounts>({
    edits: number,
    reverted: number,
    distinctItems: number,
    createdItems: number,
    since: number,
    until: number,
  }),
  { keeps: 'newest', isDeflated: true },
);

/**
 * What the walks of long pages know, as `walks/records.ts` lays it out. It follows from `pages`, so a release that walks
 * differently raises the number. The old table is then dropped, and each page is walked whole once more.
 */
export const storedWalks = new LedgerTable('walks1', bytes, { keeps: 'newest', isDeflated: true });

export const GROWING_TABLES = [storedPages, storedTexts, storedSums, storedWalks];

/** By `queueKey`. Each layer is a whole queue, and only the last two are kept. */
export const storedQueue = new LedgerTable('queue', queueRowLayout, { keeps: 'newest', isDeflated: true });

export const queueKey = ({ itemId, id }: QueueRow): string => `${itemId}${AFTER_PAGE}${id}`;

export function pastRevision(stored: StoredRevision, title: string): Extracted {
  return Object.assign(stored, { title, contents: [], isPast: true });
}
