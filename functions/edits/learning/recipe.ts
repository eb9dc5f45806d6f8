import type { LinearModel } from '../../../shared/learn/linear/logistic.ts';
import type { TfIdf } from '../../../shared/text/tf-idf.ts';
import type { WeightyWord } from './terms.ts';

/** What both recipes learn from an edit's terms. */
export interface TextModel {
  tfIdf: TfIdf;
  linear: LinearModel;
  words: WeightyWord[];
}

/** Indices and order are those of `LABELS`. */
export interface Verdict {
  predicted: number;
  probabilities: number[];
}

/** One of the models that a recipe trains to compare. The first is the one that is saved. */
export interface Variant<Model> {
  /** In `summary.json`. */
  key: string;
  name: string;
  model: Model;
}
