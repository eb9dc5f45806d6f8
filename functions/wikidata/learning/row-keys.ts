import { hashString } from '../../../shared/base/random.ts';
import { unpackArrays } from '../../../shared/formats/arrays.ts';
import { loadShard } from '../../../shared/storage/storage.ts';
import type { Edit } from '../features/edit.ts';
import type { Subject } from '../features/feature.ts';
import type { SideRow } from '../inputs/side-files.ts';
import type { Linked } from '../linking/linked.ts';
import type { Frame } from './frame.ts';

export const UNLABELLED = 2;

/** What splitting, training and evaluation need of each scored revision besides its features. */
export interface RowKeys {
  ids: Float64Array;
  times: Float64Array;
  /** The hash of the page's title. */
  pages: Uint32Array;
  sessionIds: Float64Array;
  /** The time of the session's last edit. */
  sessionEnds: Float64Array;
  /** 1 for vandalism, 0 for none, or `UNLABELLED`, as is a revision that was hidden afterwards: that gives its label away. */
  labels: Uint8Array;
  anonymous: Uint8Array;
  /** In any way, whatever `--label` counts. */
  reverted: Uint8Array;
  /** Whether `--reviewed` has a verdict on it. */
  reviewed: Uint8Array;
  /** The score in `--compare`, or NaN. */
  compared: Float64Array;
}

/** An edit with what became known of it afterwards. */
export interface JudgedEdit {
  edit: Edit;
  row: Linked;
  vandalism: boolean | null;
  reverted: boolean;
  side: SideRow;
}

export function rowKeysOf(judged: JudgedEdit[]): RowKeys {
  return {
    ids: new Float64Array(judged.map(({ row }) => row.revision.id)),
    times: new Float64Array(judged.map(({ row }) => row.revision.timestamp)),
    pages: new Uint32Array(judged.map(({ row }) => hashString(row.revision.title))),
    sessionIds: new Float64Array(judged.map(({ row }) => row.sessionId)),
    sessionEnds: new Float64Array(judged.map(({ row }) => row.fate.sessionUntil)),
    labels: new Uint8Array(
      judged.map(({ row, vandalism }) =>
        row.revision.hidden ? UNLABELLED : Number(vandalism ?? UNLABELLED),
      ),
    ),
    anonymous: new Uint8Array(judged.map(({ edit }) => Number(edit.registered === false))),
    reverted: new Uint8Array(judged.map(({ reverted }) => Number(reverted))),
    reviewed: new Uint8Array(judged.map(({ side }) => Number(side.reviewed !== null))),
    compared: new Float64Array(judged.map(({ side }) => side.compare ?? Number.NaN)),
  };
}

export async function loadRowKeys(shard: string): Promise<RowKeys> {
  return unpackArrays<RowKeys>(await loadShard(shard));
}

/** The columns that a frame has beside its features: for the wording scores and the reasons. */
export function detailsOf(edits: Edit[]): Frame {
  return {
    comment: edits.map(({ revision }) => revision.comment),
    added_text: edits.map(({ changed }) => changed.fresh?.text ?? null),
    main_change: edits.map(({ changed: { main } }) =>
      main ? `${main.part} ${main.action} ${main.key ?? ''}` : null,
    ),
  };
}

/** A row's main change, as far as its reasons speak of it. */
export function subjectAt(frame: Frame, row: number): Subject | undefined {
  const [part, action, key] = (frame.main_change[row] as string | null)?.split(' ') ?? [];
  return part ? ({ part, action, key: key || null } as Subject) : undefined;
}
