// What flows between the stages that make the queue. Rows go by their line of the report. The ids in them go by
// themselves to meet their names, which then follow the rows, so that no task holds all names.
import { exchange } from '../../../shared/engine/api/exchange.ts';
import { layout } from '../../../shared/formats/rows.ts';
import { nameSourceLayout } from '../names/sources.ts';
import { lineOf, queueRowLayout } from './row.ts';

const { number, boolean, string, stringOrNull, row } = layout;

export const queued = exchange('queued', queueRowLayout, { key: lineOf });

/** `urgency` says which names to ask the API for first. */
const wish = row({ id: string, line: string, urgency: number });

export const wantedNames = exchange('wanted-names', wish, { key: ({ id }) => id });
export const nameSources = exchange('name-sources', nameSourceLayout, { key: ({ id }) => id });
export const missingNames = exchange('missing-names', wish);
export const foundNames = exchange('found-names', row({ id: string, line: string, name: string }), {
  key: ({ line }) => line,
});

/** The queue of an earlier run, and what has become of earlier revisions since. Silence means no change. */
export const earlierRows = exchange('earlier-rows', queueRowLayout, { key: ({ id }) => id });
export const laterStatuses = exchange(
  'later-statuses',
  row({ id: number, status: stringOrNull, wasReverted: boolean }),
  { key: ({ id }) => id },
);
