import { InputError } from '../../shared/base/errors.ts';
import { escapeText } from '../../shared/formats/mediawiki/escapes.ts';
import type { Revision } from '../../shared/formats/mediawiki/revision.ts';
import type { ModelFile } from '../../shared/formats/model-file.ts';
import type { Change } from '../../shared/formats/wikibase/change.ts';
import { EditReader } from './features/edit.ts';
import { featureColumns, featureNamed } from './features/table.ts';
import { isScored } from './inputs/extracted.ts';
import { Extractor } from './inputs/extractor.ts';
import { encode, isExtra } from './learning/encoding.ts';
import { reasonsFor } from './learning/explanations.ts';
import { detailsOf } from './learning/row-keys.ts';
import { parseStoredModel, scoreMatrix } from './learning/stored-model.ts';
import { linkHistory } from './linking/page-history.ts';
import { Tallies } from './linking/tallies.ts';

/** A revision as the wiki's API gives it, with its text unescaped. */
export type LiveRevision = Omit<Revision, 'escapedText' | 'statedBytes' | 'format' | 'sha1' | 'hidden'> & {
  text: string | null;
};

export interface LiveScorer {
  /** The score with the best F1 on the model's validation rows. */
  threshold: number;
  /** Undefined for a page that is no item or property. Throws `Malformed` for broken JSON. */
  score(
    title: string,
    revision: LiveRevision,
    parent: LiveRevision | null,
  ): { score: number; reasons: string[]; changes: Change[] } | undefined;
}

/** The title has told that it is an entity, whatever key its text starts with. */
export function asInDump({ text, model, ...fields }: LiveRevision): Revision {
  const escapedText = text === null ? null : Buffer.from(escapeText(text));
  return {
    ...fields,
    model: model ?? 'wikibase-item',
    escapedText,
    statedBytes: Number.NaN,
    format: null,
    sha1: null,
    hidden: false,
  };
}

/** Scores single edits as the batch job would. Refuses a model that needs more than an edit and its parent. */
export function liveScorer({ file, json }: ModelFile): LiveScorer {
  const model = parseStoredModel({ file, json });
  const names = model.encoders.map(({ feature }) => feature);
  const unavailable = names.find((name) => isExtra(name) || featureNamed(name)?.needsContext);
  if (unavailable && !model.isStarter) {
    const cause = `this model needs features that a live edit does not have, such as ${unavailable}`;
    throw new InputError(`${file}: ${cause}. Train one with winnower wikidata --live.`, { file });
  }

  // The starter model takes the others as missing.
  const features = names
    .flatMap((name) => featureNamed(name) ?? [])
    .filter(({ needsContext }) => !needsContext);

  return {
    threshold: model.threshold,
    score(title, revision, parent) {
      if (!isScored({ title, model: revision.model })) return undefined;
      const extractor = new Extractor();
      const before = parent && asInDump(parent);
      const earlier = before ? [extractor.read(before, null)] : [];
      const history = [...earlier, extractor.read(asInDump(revision), before)];
      const [row] = linkHistory(history.map((one) => ({ ...one, title }))).slice(-1);
      const edit = new EditReader(new Tallies(), null).next(row, null);
      const frame = { ...featureColumns([edit], features), ...detailsOf([edit]) };
      const matrix = encode(model.encoders, frame);
      const [score] = scoreMatrix(model, matrix);
      return { score, reasons: reasonsFor(model, frame, matrix)[0], changes: edit.changed.changes };
    },
  };
}
