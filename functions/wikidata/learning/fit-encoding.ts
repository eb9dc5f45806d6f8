import { hashString } from '../../../shared/base/random.ts';
import { gather, type Matrix } from '../../../shared/learn/matrix.ts';
import { pack } from '../../../shared/learn/packed.ts';
import { risingOrder } from '../../../shared/learn/sorting.ts';
import { trainWord2Vec } from '../../../shared/learn/word2vec/word2vec.ts';
import type { Feature } from '../features/feature.ts';
import { featuresFor } from '../features/table.ts';
import type { Options } from '../options.ts';
import { type Labelled, learnTokens } from './earlier-labels.ts';
import { type Encoder, encode, isExtra } from './encoding.ts';
import type { Frame, Numbers, Strings } from './frame.ts';
import type { RowKeys } from './row-keys.ts';
import { fitWording, WORDING_NAMES } from './wording-score.ts';

// A value seen once would have a frequency in training that no new value has, and the model would learn from that.
const FEWEST_SIGHTINGS = 3;
const MOST_VALUES = 5000;
/** With vandalism on fewer items than this, an item's size or age would teach a model only which item it is. */
const FEWEST_ITEMS = 20;
const VECTOR_WIDTH = 4;

type EncodingOptions = Options & { seed: number };
type Column = Pick<Feature, 'name' | 'type'>;
/** An encoder, with the training rows as it encodes them. */
type Fitted = { encoder: Encoder; columns: Float32Array[] };
type Vocabulary = [value: string | null, count: number][];

function knownInOrder(column: Numbers): Float32Array {
  const known = new Float32Array(column);
  let count = 0;
  for (let row = 0; row < known.length; row++) if (!Number.isNaN(known[row])) known[count++] = known[row];
  return gather(known, risingOrder(known.subarray(0, count)));
}

function fillFor(type: Feature['type'], column: Numbers, impute: Options['impute']): number {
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

function fitCategories(features: Column[], frame: Frame, { strings, seed }: EncodingOptions): Encoder[] {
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

/** Enough digits for a single-precision number's use here, in half the space. */
const rounded = (value: number): number => Number(value.toPrecision(5));

/** Encodes a category by the labels of the earlier rows with its value, and by how common that is. */
function fitByLabels(feature: string, frame: Frame, keys: Labelled): Fitted {
  const column = frame[feature] as Strings;
  const vocabulary = vocabularyOf(column).filter((entry): entry is [string, number] => entry[0] !== null);
  const tokenOf = new Map<string | null, number>(vocabulary.map(([value], token) => [value, token]));
  const tokensAt = (row: number): number[] =>
    tokenOf.has(column[row]) ? [tokenOf.get(column[row]) as number] : [];
  const { weights, scores } = learnTokens(tokensAt, vocabulary.length, keys);
  const values = vocabulary.map(([value, count], token): [number, number, number] => [
    hashString(value),
    rounded(weights[token]),
    rounded(count / column.length),
  ]);
  const encoder: Encoder = { kind: 'labels', feature, values };
  const [lifts, shares] = encode([encoder], frame).columns;
  return {
    encoder,
    columns: [lifts.map((lift, row) => (Number.isNaN(scores[row]) ? lift : scores[row])), shares],
  };
}

/** Learns the encoders from the training rows, and returns those rows encoded. */
export function fitEncoding(
  frame: Frame,
  keys: RowKeys,
  options: EncodingOptions,
): { encoders: Encoder[]; matrix: Matrix } {
  const extras = Object.keys(frame)
    .filter((name) => isExtra(name) && !options.live && !options.without.includes(name))
    .map((name): Column => ({ name, type: Array.isArray(frame[name]) ? 'string' : 'double' }));
  const isVaried = new Set(keys.pages.filter((_, row) => keys.labels[row] === 1)).size >= FEWEST_ITEMS;
  // A feature that no training row has can teach nothing.
  const isKnown = (value: number | string | null): boolean => value !== null && !Number.isNaN(value);
  const features = [
    ...featuresFor(options).filter(({ ofSample }) => isVaried || !ofSample),
    ...extras,
  ].filter(({ name }) => frame[name].some(isKnown));
  const categories = features.filter(({ type }) => type === 'string');
  const unlearned = (encoder: Encoder): Fitted => ({ encoder, columns: encode([encoder], frame).columns });

  const fitted: Fitted[] = [
    ...features
      .filter(({ type }) => type !== 'string')
      .map(({ name, type }) =>
        unlearned({
          kind: 'number',
          feature: name,
          fill: fillFor(type, frame[name] as Numbers, options.impute),
        }),
      ),
    ...(options.strings === 'labels'
      ? categories.map(({ name }) => fitByLabels(name, frame, keys))
      : fitCategories(categories, frame, options).map(unlearned)),
    ...WORDING_NAMES.filter((name) => !options.without.includes(name)).map((feature): Fitted => {
      const { weights, scores } = fitWording(feature, frame, keys);
      return { encoder: { kind: 'wording', feature, weights: pack(weights) }, columns: [scores] };
    }),
  ];
  return {
    encoders: fitted.map(({ encoder }) => encoder),
    matrix: { rows: keys.labels.length, columns: fitted.flatMap(({ columns }) => columns) },
  };
}
