// The default recipe: a linear model sums up an edit's terms, and boosted trees weigh that against its measures.

import { sum } from '../../../shared/base/sums.ts';
import { predict, type Model as Trees, train } from '../../../shared/learn/classifiers.ts';
import type { Fold } from '../../../shared/learn/folds.ts';
import { fitLogistic, type LinearModel } from '../../../shared/learn/linear/logistic.ts';
import { addRowProducts } from '../../../shared/learn/linear/products.ts';
import { type Matrix, selectRows } from '../../../shared/learn/matrix.ts';
import { type SparseMatrix, selectSparseRows } from '../../../shared/learn/sparse.ts';
import { TfIdf } from '../../../shared/text/tf-idf.ts';
import { type Edit, SAFE, VANDAL } from '../edit.ts';
import type { Options } from '../options.ts';
import { labelsAt, validationFolds } from './folds.ts';
import { EDITOR_MEASURES, type Measure, measureEdits, TEXT_MEASURES } from './measures.ts';
import type { TextModel, Variant, Verdict } from './recipe.ts';
import { bucketCountOf, FIELDS, termsOf, weightyWords } from './terms.ts';
import { labelFor, pickThresholds, type Thresholds } from './thresholds.ts';

/** Two questions, since a few dozen vandal edits are too few to learn on their own what a bad edit is. */
interface Member {
  /** Is the edit other than safe? */
  suspect: Trees;
  /** If so, is it vandal? */
  vandal: Trees;
}

export interface Boosted extends TextModel {
  recipe: 'boosted';
  withEditor: boolean;
  /** One from each validation fold. Their probabilities are averaged. */
  members: Member[];
  thresholds: Thresholds;
}

const LEAST_EDITS_PER_TERM = 3;
const LINEAR = { strength: 1, classWeights: 'balanced', tolerance: 1e-3 } as const;
const SUSPECT = { trees: 100, learningRate: 0.07, leaves: 12, minLeaf: 20, columnShare: 0.3, l2: 5 };
const VANDAL_IF_SUSPECT = { ...SUSPECT, trees: 40 };

function measuresOf(withEditor: boolean): Measure[] {
  return withEditor ? [...TEXT_MEASURES, ...EDITOR_MEASURES] : TEXT_MEASURES;
}

/** What each column of the trees means. */
export function columnsOf(withEditor: boolean): string[] {
  return ['score of words and characters', ...measuresOf(withEditor).map(({ meaning }) => meaning)];
}

function logOdds({ coefficients, intercepts }: LinearModel, terms: SparseMatrix): Float32Array {
  const sums = new Float64Array(terms.rows).fill(intercepts[0]);
  addRowProducts(terms, new Float64Array(coefficients[0]), sums);
  return new Float32Array(sums);
}

/**
 * The mean of the folds' models, and each row's score from the one that did not see it. Trees that were given
 * a score fitted to the row's own label would trust it too much.
 */
function fitLinear(terms: SparseMatrix, suspect: Uint8Array, folds: Fold[]): [LinearModel, Float32Array] {
  const scores = new Float32Array(terms.rows);
  const mean = { coefficients: [new Float32Array(terms.columnCount)], intercepts: [0] };
  for (const { train, test } of folds) {
    const fit = fitLogistic(selectSparseRows(terms, train), labelsAt(suspect, train), LINEAR);
    for (const [i, score] of logOdds(fit, selectSparseRows(terms, test)).entries()) scores[test[i]] = score;
    for (let i = 0; i < terms.columnCount; i++)
      mean.coefficients[0][i] += fit.coefficients[0][i] / folds.length;
    mean.intercepts[0] += fit.intercepts[0] / folds.length;
  }
  return [mean, scores];
}

async function trainMember(
  matrix: Matrix,
  labels: Uint8Array,
  rows: Int32Array,
  seed: number,
): Promise<Member> {
  const boost = (
    some: Int32Array,
    isYes: (label: number) => boolean,
    settings: typeof SUSPECT,
  ): Promise<Trees> => {
    const answers = labelsAt(labels, some).map((label) => Number(isYes(label)));
    return train('boosting', { matrix: selectRows(matrix, some), labels: answers }, { seed, settings });
  };
  const suspects = rows.filter((row) => labels[row] !== SAFE);
  return {
    suspect: await boost(rows, (label) => label !== SAFE, SUSPECT),
    vandal: await boost(
      suspects.length > 0 ? suspects : rows,
      (label) => label === VANDAL,
      VANDAL_IF_SUSPECT,
    ),
  };
}

function probabilitiesOf(members: Member[], matrix: Matrix): number[][] {
  const answers = members.map(({ suspect, vandal }) => [predict(suspect, matrix), predict(vandal, matrix)]);
  return Array.from({ length: matrix.rows }, (_, row) => {
    const [suspect, vandal] = [0, 1].map(
      (question) => sum(answers.map((answer) => answer[question][row])) / members.length,
    );
    return [1 - suspect, suspect * (1 - vandal), suspect * vandal];
  });
}

export async function trainBoosted(
  edits: Edit[],
  { fair, falseAlarms, seed }: Options & { seed: number },
): Promise<Variant<Boosted>[]> {
  const labels = Uint8Array.from(edits, ({ label }) => label);
  const folds = validationFolds(labels, seed);
  const terms = edits.map((edit) => termsOf(edit, FIELDS));
  const tfIdf = TfIdf.fit(terms, bucketCountOf(FIELDS), LEAST_EDITS_PER_TERM);
  const [linear, scores] = fitLinear(
    tfIdf.transform(terms),
    labels.map((label) => Number(label !== SAFE)),
    folds,
  );
  const words = weightyWords(edits, FIELDS, (bucket) => linear.coefficients[0][tfIdf.columnOf(bucket)] ?? 0);
  const columns = [scores, ...measureEdits(edits, measuresOf(true))];

  async function variant(withEditor: boolean): Promise<Variant<Boosted>> {
    const matrix = { rows: edits.length, columns: columns.slice(0, columnsOf(withEditor).length) };
    const members: Member[] = [];
    const validation: number[][] = [];
    for (const { train, test } of folds) {
      const member = await trainMember(matrix, labels, train, seed + members.length);
      members.push(member);
      for (const [i, row] of probabilitiesOf([member], selectRows(matrix, test)).entries())
        validation[test[i]] = row;
    }
    const thresholds = pickThresholds(validation, labels, falseAlarms);
    return {
      key: withEditor ? 'withEditor' : 'withoutEditor',
      name: withEditor ? 'with the editor' : 'without the editor',
      model: { recipe: 'boosted', tfIdf, linear, words, withEditor, members, thresholds },
    };
  }
  return [await variant(!fair), await variant(fair)];
}

export function judgeBoosted(model: Boosted, edits: Edit[]): Verdict[] {
  const scores = logOdds(model.linear, model.tfIdf.transform(edits.map((edit) => termsOf(edit, FIELDS))));
  const columns = [scores, ...measureEdits(edits, measuresOf(model.withEditor))];
  return probabilitiesOf(model.members, { rows: edits.length, columns }).map((probabilities) => ({
    predicted: labelFor(probabilities, model.thresholds),
    probabilities,
  }));
}
