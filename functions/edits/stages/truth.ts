// Labels by `--truth`, which may be of any size. Ids meet in one exchange, and labels go back by the edit's place.
import { InputError } from '../../../shared/base/errors.ts';
import { excerpt } from '../../../shared/base/wording.ts';
import { exchange } from '../../../shared/engine/api/exchange.ts';
import type { Rows } from '../../../shared/engine/api/rows.ts';
import { csv } from '../../../shared/engine/api/sources/csv.ts';
import { oneOf } from '../../../shared/engine/api/sources/tasks.ts';
import { type StageRun, stage } from '../../../shared/engine/api/stage.ts';
import { LABELS } from '../../../shared/formats/edit-lines.ts';
import { layout } from '../../../shared/formats/rows.ts';
import type { Edit } from '../edit.ts';
import { idIn } from '../inputs/csv.ts';
import { goesBySource, labelIn, TRUTH_SCHEMA } from '../inputs/truth.ts';
import { allEdits, hasTruth, truthCounts } from '../store.ts';

const { number, string, row } = layout;
/** Bits of `kinds`: what an id is the id of. */
const [REVISION, SOURCE] = [1, 2];
const PLACES_TOGETHER = 4096;

/** An edit has a `place` in `allEdits`, and a row of the truth a `label`. The other is NaN. */
const ids = exchange('ids', row({ id: string, kinds: number, place: number, label: number }), {
  key: ({ id }) => id,
});
export const trueLabels = exchange('true-labels', row({ place: number, label: number }), {
  range: ({ place }) => place / PLACES_TOGETHER,
});

const plainId = (id: string): string => id.replace(/^0+(?=\d+$)/, '');

export const listIds = stage(
  'list-ids',
  { from: oneOf({ truth: csv(TRUTH_SCHEMA, 'truth'), edits: allEdits }), to: ids, when: hasTruth },
  async ({ kind, input }, out) => {
    if (kind === 'truth') {
      const { header } = input;
      const kinds = goesBySource(header) ? SOURCE : REVISION;
      return input.each((cells) => {
        const [id, label] = [plainId(idIn(cells, header.columns.revision_id)), labelIn(cells, header)];
        if (id === '') throw cells.error('this row has no revision id.');
        if (label >= 0) out.add({ id, kinds, place: Number.NaN, label });
      });
    }
    let place = input.before;
    return input.each(({ revisionId, sourceId }) => {
      const own = { place: place++, label: Number.NaN };
      const [source, revision] = [sourceId && plainId(sourceId), revisionId >= 0 ? String(revisionId) : null];
      if (revision && revision !== source) out.add({ id: revision, kinds: REVISION, ...own });
      if (source)
        out.add({ id: source, kinds: revision && revision !== source ? SOURCE : SOURCE | REVISION, ...own });
    });
  },
);

export const label = stage(
  'label',
  { from: ids, to: { trueLabels, truthCounts }, when: hasTruth },
  async (input, out, run) => {
    const counts = LABELS.map(() => 0);
    let unmatched = 0;
    await run.each(await input.groups(), (rows) => {
      const [truth, ...repeats] = rows.filter((own) => own.label >= 0);
      if (!truth) return;
      if (repeats.some((other) => other.label !== truth.label)) {
        const file = Array.from(run.files('truth'), ({ location }) => location).join(', ');
        return run.skip(
          new InputError(`${file} gives ${excerpt(truth.id)} two different labels. Keep one of them.`, {
            file,
          }),
        );
      }
      const edits = rows.filter(({ place, kinds }) => place >= 0 && kinds & truth.kinds);
      for (const { place } of edits) out.trueLabels.add({ place, label: truth.label });
      counts[truth.label] += edits.length;
      if (edits.length === 0) unmatched++;
    });
    out.truthCounts.add(counts);
    return { unmatched };
  },
);

/** To be called on each of a task's edits in turn. With `--truth`, it sets the label, or none if the file has none. */
export async function labellerOf(
  { before, count }: Rows<Edit>,
  run: StageRun,
): Promise<(edit: Edit) => Edit> {
  if (!hasTruth(run)) return (edit) => edit;
  const [first, last] = [before, before + count].map((place) => Math.floor(place / PLACES_TOGETHER));
  const found = await trueLabels.lookup(
    run,
    Array.from({ length: last - first + 1 }, (_, i) => first + i),
  );
  const labels = new Map(found.map((own) => [own.place, own.label]));
  let place = before;
  return (edit) => ({ ...edit, label: labels.get(place++) ?? Number.NaN });
}
