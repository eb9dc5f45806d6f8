import type { Status } from '../protocol.ts';

/** What has become of one change. */
export type Fate = 'stands' | 'reverted' | 'overwritten';

/** What has become of an edit. One that changed nothing has nothing to lose. */
export function statusOf(fates: Fate[]): Status {
  if (fates.every((fate) => fate === 'stands')) return 'standing';
  if (fates.includes('stands')) return 'partly';
  return fates.includes('overwritten') ? 'overwritten' : 'reverted';
}
