// The textbook recipe, as a baseline: hashed words, TF-IDF and multinomial logistic regression.
import { LABELS } from '../../../shared/formats/edit-lines.ts';
import { confusion } from '../../../shared/learn/confusion.ts';
import {
  classProbabilities,
  fitLogistic,
  type LinearModel,
  type LogisticOptions,
} from '../../../shared/learn/linear/logistic.ts';
import { type SparseMatrix, selectSparseRows } from '../../../shared/learn/sparse.ts';
import { TfIdf } from '../../../shared/text/tf-idf.ts';
import { type Edit, SAFE } from '../edit.ts';
import { labelsAt, validationFolds } from './folds.ts';
import type { TextModel, Variant, Verdict } from './recipe.ts';
import { bucketCountOf, CLASSIC_FIELDS, termsOf, weightyWords } from './terms.ts';

export interface Classic extends TextModel {
  recipe: 'classic';
  penalty: Penalty;
}

interface Penalty {
  strength: number;
  l1Ratio: number;
}

/** From the strongest down, so that each fit can start from the one before. */
const PENALTIES: Penalty[] = [
  { strength: 3, l1Ratio: 0.5 },
  { strength: 3, l1Ratio: 0 },
  { strength: 0.3, l1Ratio: 0 },
  { strength: 0.3, l1Ratio: 0.5 },
];

const VARIANTS = [
  { key: 'weighted', name: 'weighted, difference and comment', weighted: true, fields: 2 },
  { key: 'unweighted', name: 'unweighted, difference and comment', weighted: false, fields: 2 },
  { key: 'weightedDifferenceOnly', name: 'weighted, difference alone', weighted: true, fields: 1 },
  { key: 'unweightedDifferenceOnly', name: 'unweighted, difference alone', weighted: false, fields: 1 },
];

function verdictsOf(linear: LinearModel, matrix: SparseMatrix): Verdict[] {
  const byClass = classProbabilities(linear, matrix);
  return Array.from({ length: matrix.rows }, (_, row) => {
    const probabilities = byClass.map((column) => column[row]);
    return { predicted: probabilities.indexOf(Math.max(...probabilities)), probabilities };
  });
}

/** The penalty with the best cross-validated macro F1. */
function tune(matrix: SparseMatrix, labels: Uint8Array, options: LogisticOptions, seed: number): Penalty {
  const predicted = PENALTIES.map(() => new Uint8Array(matrix.rows));
  for (const { train, test } of validationFolds(labels, seed)) {
    const [training, validation] = [selectSparseRows(matrix, train), selectSparseRows(matrix, test)];
    let start: LinearModel | undefined;
    for (const [trial, penalty] of PENALTIES.entries()) {
      start = fitLogistic(training, labelsAt(labels, train), { ...options, ...penalty, start });
      for (const [i, verdict] of verdictsOf(start, validation).entries())
        predicted[trial][test[i]] = verdict.predicted;
    }
  }
  const scores = predicted.map((guesses) => confusion(LABELS.length, guesses, labels).macroF1);
  return PENALTIES[scores.indexOf(Math.max(...scores))];
}

export function trainClassic(edits: Edit[], seed: number): Variant<Classic>[] {
  const labels = Uint8Array.from(edits, ({ label }) => label);
  const allTerms = edits.map((edit) => termsOf(edit, CLASSIC_FIELDS));
  return VARIANTS.map(({ key, name, weighted, fields }) => {
    const terms = allTerms.map((row) => row.slice(0, fields));
    const tfIdf = TfIdf.fit(terms, bucketCountOf(CLASSIC_FIELDS), 1);
    const matrix = tfIdf.transform(terms);
    const options: LogisticOptions = {
      classes: LABELS.length,
      classWeights: weighted ? 'balanced' : undefined,
    };
    const penalty = tune(matrix, labels, options, seed);
    const linear = fitLogistic(matrix, labels, { ...options, ...penalty });
    // A word's coefficients add up to about 0, so what it takes from safe it gives to the others.
    const weightOf = (bucket: number): number => -linear.coefficients[SAFE][tfIdf.columnOf(bucket)] || 0;
    const words = key === VARIANTS[0].key ? weightyWords(edits, CLASSIC_FIELDS, weightOf) : [];
    return { key, name, model: { recipe: 'classic', tfIdf, linear, words, penalty } };
  });
}

export function judgeClassic({ tfIdf, linear }: Classic, edits: Edit[]): Verdict[] {
  return verdictsOf(linear, tfIdf.transform(edits.map((edit) => termsOf(edit, CLASSIC_FIELDS))));
}
