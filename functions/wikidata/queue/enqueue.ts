import type { Writers } from '../../../shared/engine/api/stage.ts';
import { idsShownBy } from '../../../shared/names/languages.ts';
import { suspectLabels } from '../names/sources.ts';
import { nameSources, queued, wantedNames } from './exchanges.ts';
import { lineOf, type QueueRow } from './row.ts';
import { inWords } from './wording.ts';

/** What a stage writes to put rows into the queue. */
export const toQueue = { queued, wantedNames, nameSources };

export function enqueue(out: Writers<typeof toQueue>, row: QueueRow): void {
  out.queued.add(row);
  const [line, urgency] = [lineOf(row), row.score + Number(!row.isGone) * (2 - Number(row.wasReverted))];
  for (const id of idsShownBy((names) => inWords(row, names))) out.wantedNames.add({ id, line, urgency });
  for (const label of suspectLabels(row)) out.nameSources.add(label);
}
