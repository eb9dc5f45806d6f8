import type { Edit } from './edit.ts';
import { CONTEXT, category, count, type Feature, ratio, SAMPLE, SAMPLE_CONTEXT } from './feature.ts';
import { atLeast, percent } from './phrases.ts';

const DAY = 86_400;

/** A life shorter than a day counts as one day. */
function editsPerDay({ revision, page }: Edit): number {
  return page.earlierRevisions / Math.max(1, (revision.timestamp - page.pageSince) / DAY);
}

export const item: Feature[] = [
  count(
    'item_earlier_revisions',
    "The item's earlier revisions",
    (e) => e.page.earlierRevisions,
    SAMPLE_CONTEXT,
  ),
  count(
    'item_earlier_editors',
    "The item's earlier distinct editors",
    (e) => e.page.earlierEditors,
    SAMPLE_CONTEXT,
  ),
  ratio('item_edits_per_day', "Edits per day of the item's life so far", editsPerDay, SAMPLE_CONTEXT),
  count(
    'item_number',
    "The number in the item's id",
    (e) => Number(/\d{1,15}$/.exec(e.revision.title)?.[0]),
    { rawId: true },
  ),
  ratio(
    'item_reverted_ratio',
    "Reverted share of the item's earlier revisions",
    ({ page }) => page.earlierReverted / page.earlierRevisions,
    {
      ...CONTEXT,
      ...atLeast(0.05, (share) => `${percent(share)} of the item's earlier edits were reverted`),
    },
  ),
  category(
    'instance_of',
    'What the item is an instance of',
    ({ revision: { entity } }) => (entity?.instanceOf ? `Q${entity.instanceOf}` : null),
    SAMPLE,
  ),
];
