import { InputError } from '../../shared/base/errors.ts';
import { escapeText } from '../../shared/formats/mediawiki/escapes.ts';
import type { Revision } from '../../shared/formats/mediawiki/revision.ts';
import type { ModelFile } from '../../shared/formats/model-file.ts';
import { EntityScanner } from '../../shared/formats/wikibase/scan.ts';
import { EditReader } from './features/edit.ts';
import { featureColumns, featureNamed } from './features/table.ts';
import { type Extracted, extractRevision, isScored } from './inputs/extracted.ts';
import { encode } from './learning/encoding.ts';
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
  ): { score: number; reasons: string[] } | undefined;
}

/** Scores single edits as the batch job would. Refuses a model that needs more than an edit and its parent. */
export function liveScorer({ file, json }: ModelFile): LiveScorer {
  const model = parseStoredModel({ file, json });
  const features = model.encoders.flatMap(({ feature }) => featureNamed(feature) ?? []);
  const unavailable = features.find(({ needsContext }) => needsContext);
  if (unavailable) {
    const cause = `this model needs features that a live edit does not have, such as ${unavailable.name}`;
    throw new InputError(`${file}: ${cause}. Train one with winnower wikidata --live.`, { file });
  }

  const scanner = new EntityScanner();
  const extract = (title: string, { text, ...fields }: LiveRevision): Extracted => {
    const escapedText = text === null ? null : Buffer.from(escapeText(text));
    return extractRevision(
      { ...fields, escapedText, statedBytes: Number.NaN, format: null, sha1: null, hidden: false },
      title,
      scanner,
    );
  };
  return {
    threshold: model.threshold,
    score(title, revision, parent) {
      const history = (parent ? [parent, revision] : [revision]).map((one) => extract(title, one));
      const [row] = linkHistory(history).slice(-1);
      if (!isScored(row.revision)) return undefined;
      const edits = [new EditReader(new Tallies(), null).next(row, null)];
      const frame = { ...featureColumns(edits, features), ...detailsOf(edits) };
      const matrix = encode(model.encoders, frame);
      return { score: scoreMatrix(model, matrix)[0], reasons: reasonsFor(model, frame, matrix)[0] };
    },
  };
}
