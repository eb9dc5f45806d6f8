import { gather, type Matrix } from '../../../shared/learn/matrix.ts';
import { pack } from '../../../shared/learn/packed.ts';
import { risingOrder } from '../../../shared/learn/sorting.ts';
import { trainWord2Vec } from '../../../shared/learn/word2vec/word2vec.ts';
import type { Feature } from '../features/feature.ts';
import { featuresFor } from '../features/table.ts';
import type { Options } from '../options.ts';
import { type Encoder, encode } from './encoding.ts';
import type { Frame, Numbers, Strings } from './frame.ts';
import type { RowKeys } from './row-keys.ts';
import { fitWording, WORDING } from './wording-score.ts';

// A value seen once would have a frequency in training that no new value has, and the model would learn from that.
const FEWEST_SIGHTINGS = 3;
const MOST_VALUES = 5000;
const VECTOR_WIDTH = 4;

type Vocabulary = [value: string | null, count: number][];

function knownInOrder(column: Numbers): Float32Array {
  const known = new Float32Array(column);
  let count = 0;
  for (let row = 0; row < known.length; row++) if (!Number.isNaN(known[row])) known[count++] = known[row];
  return gather(known, risingOrder(known.subarray(0, count)));
}

function fillFor({ type }: Feature, column: Numbers, impute: Options['impute']): number {
  const known = knownInOrder(column);
  if (known.length === 0) return 0;
  // The median of a boolean is its mode.
  if (type === 'boolean') return known[known.length >> 1];
  if (impute === 'mean') return known.reduce((sum, value) => sum + value, 0) / known.length;
  return (known[(known.length - 1) >> 1] + known[known.length >> 1]) / 2;
}

function vocabularyOf(column: Strings): Vocabulary {
  const counts = new Map<string | null, number>();
  for (const value of column) counts.set(value, (counts.get(value) ?? 0) + 1);
  const frequent = [...counts].filter(([value, count]) => value === null || count >= FEWEST_SIGHTINGS);
  return frequent.sort(([, a], [, b]) => b - a).slice(0, MOST_VALUES);
}

/** Word2Vec over sentences that are each one row's strings, so that values used alike get like vectors. */
function learnVectors(columns: Strings[], vocabularies: Vocabulary[], seed: number): number[][][] {
  let size = 0;
  const tokenOf = vocabularies.map((vocabulary) => new Map(vocabulary.map(([value]) => [value, size++])));
  const rows = columns[0].length;
  const tokens = new Int32Array(rows * columns.length);
  const sentenceEnds = new Int32Array(rows);
  let length = 0;
  for (let row = 0; row < rows; row++) {
    for (const [i, column] of columns.entries()) {
      const token = tokenOf[i].get(column[row]);
      if (token !== undefined) tokens[length++] = token;
    }
    sentenceEnds[row] = length;
  }
  const corpus = { tokens: tokens.subarray(0, length), sentenceEnds, vocabularySize: size };
  const vectors = trainWord2Vec(corpus, { seed, dimensions: VECTOR_WIDTH, window: columns.length });
  const vectorOf = (token: number): number[] => [
    ...vectors.subarray(token * VECTOR_WIDTH, (token + 1) * VECTOR_WIDTH),
  ];
  return tokenOf.map((ofColumn) => [...ofColumn.values()].map(vectorOf));
}

function fitCategories(
  features: Feature[],
  frame: Frame,
  { strings, seed }: Options & { seed: number },
): Encoder[] {
  const columns = features.map(({ name }) => frame[name] as Strings);
  const vocabularies = columns.map(vocabularyOf);
  const vectors =
    strings === 'word2vec' && columns.length > 0 ? learnVectors(columns, vocabularies, seed) : undefined;
  return features.map(({ name }, i) => ({
    kind: 'category',
    feature: name,
    width: vectors ? VECTOR_WIDTH : 1,
    values: vocabularies[i].map(([value, count], j) => [
      value,
      vectors?.[i][j] ?? [count / columns[i].length],
    ]),
  }));
}

/** Learns the encoders from the training rows, and returns those rows encoded. */
export function fitEncoding(
  frame: Frame,
  keys: RowKeys,
  options: Options & { seed: number },
): { encoders: Encoder[]; matrix: Matrix } {
  // A feature that no training row has can teach nothing.
  const isKnown = (value: number | string | null): boolean => value !== null && !Number.isNaN(value);
  const features = featuresFor(options).filter(({ name }) => frame[name].some(isKnown));
  const numbers = features
    .filter(({ type }) => type !== 'string')
    .map(
      (feature): Encoder => ({
        kind: 'number',
        feature: feature.name,
        fill: fillFor(feature, frame[feature.name] as Numbers, options.impute),
      }),
    );
  const encoders = [
    ...numbers,
    ...fitCategories(
      features.filter(({ type }) => type === 'string'),
      frame,
      options,
    ),
  ];
  const matrix = encode(encoders, frame);
  if (!options.without.includes(WORDING.name)) {
    const { weights, scores } = fitWording(frame.comment as Strings, keys);
    encoders.push({ kind: 'wording', feature: WORDING.name, weights: pack(weights) });
    matrix.columns.push(scores);
  }
  return { encoders, matrix };
}
