import { hashNumber, Random } from '../../base/random.ts';
import { roundUp, startKernel } from '../../wasm/kernel.ts';
import { sigmoid } from '../log-odds.ts';
import code from './skip-gram.as.ts?embed';

export interface Corpus {
  /** Ids from 0 to below `vocabularySize`. A negative one, for a word left out, is passed over. */
  tokens: Int32Array;
  /** Where each sentence ends in `tokens`. The next starts there. */
  sentenceEnds: ArrayLike<number>;
  vocabularySize: number;
}

interface Word2VecOptions extends Partial<typeof DEFAULTS> {
  seed: number;
}

/** As in gensim. Words more frequent than `subsample` are thinned out; 0 keeps them all. */
const DEFAULTS = {
  dimensions: 100,
  window: 5,
  negatives: 5,
  epochs: 5,
  subsample: 1e-3,
  learningRate: 0.025,
};
const LAST_LEARNING_RATE = 1e-4;
/** A longer sentence is learned in pieces. */
const MAX_SENTENCE = 10_000;

interface Kernel {
  attach(...addressesThenWordsWidthAndSeed: number[]): void;
  learnSentence(sentence: number, length: number, window: number, negatives: number, rate: number): void;
}

/** Skip-gram with negative sampling. Returns `dimensions` numbers for each id; all 0 for an id that never occurs. */
export function trainWord2Vec(corpus: Corpus, options: Word2VecOptions): Float32Array {
  const { dimensions, window, negatives, epochs, subsample, learningRate, seed } = {
    ...DEFAULTS,
    ...options,
  };
  if (![dimensions, window, negatives, epochs].every((value) => Number.isInteger(value) && value > 0)) {
    throw new RangeError('Dimensions, window, negatives and epochs must be whole numbers above 0.');
  }
  const { tokens, sentenceEnds, vocabularySize } = corpus;
  const counts = countWords(corpus);
  const width = roundUp(dimensions, 8);
  const { kernel, inputs, outputs, aliases, sigmoids, change, targets, sentence } = startKernel(code, {
    inputs: [Float32Array, vocabularySize * width],
    outputs: [Float32Array, vocabularySize * width],
    aliases: [Uint32Array, 2 * vocabularySize],
    sigmoids: [Float32Array, 1024],
    change: [Float32Array, width],
    targets: [Float64Array, negatives + 1],
    sentence: [Int32Array, MAX_SENTENCE],
  });
  const { attach, learnSentence } = kernel as Kernel;
  const addresses = [inputs, outputs, aliases, sigmoids, change, targets].map((array) => array.byteOffset);
  attach(...addresses, vocabularySize, width, hashNumber(seed));
  sigmoids.set(sigmoids.map((_, step) => sigmoid((step - 511.5) / 64)));
  writeAliases(
    counts.map((count) => count ** 0.75),
    aliases,
  );
  const random = new Random(seed);
  for (let word = 0; word < vocabularySize; word++) {
    if (counts[word] === 0) continue;
    for (let i = 0; i < dimensions; i++) inputs[word * width + i] = (2 * random.next() - 1) / dimensions;
  }

  const frequent = subsample * counts.reduce((sum, count) => sum + count, 0);
  const keepChances = counts.map((count) =>
    frequent > 0 ? Math.sqrt(frequent / count) + frequent / count : 1,
  );
  for (let epoch = 0; epoch < epochs; epoch++) {
    for (let i = 0, at = 0; i < sentenceEnds.length; i++) {
      while (at < sentenceEnds[i]) {
        const progress = (epoch + at / tokens.length) / epochs;
        let length = 0;
        for (; at < sentenceEnds[i] && length < MAX_SENTENCE; at++) {
          if (tokens[at] >= 0 && random.chance(keepChances[tokens[at]])) sentence[length++] = tokens[at];
        }
        const rate = learningRate + progress * (LAST_LEARNING_RATE - learningRate);
        learnSentence(sentence.byteOffset, length, window, negatives, rate);
      }
    }
  }

  const vectors = new Float32Array(vocabularySize * dimensions);
  for (let word = 0; word < vocabularySize; word++) {
    vectors.set(inputs.subarray(word * width, word * width + dimensions), word * dimensions);
  }
  return vectors;
}

function countWords({ tokens, vocabularySize }: Corpus): Float64Array {
  const counts = new Float64Array(vocabularySize);
  for (const token of tokens) {
    if (token >= vocabularySize) throw new RangeError(`Token ${token} is outside the vocabulary.`);
    if (token >= 0) counts[token]++;
  }
  return counts;
}

/** Vose's method: a word with less than the mean weight fills its place up with one that has more. */
function writeAliases(weights: Float64Array, table: Uint32Array): void {
  const mean = weights.reduce((sum, weight) => sum + weight, 0) / weights.length;
  const light: number[] = [];
  const heavy: number[] = [];
  for (let word = 0; word < weights.length; word++) {
    table[2 * word + 1] = word;
    (weights[word] < mean ? light : heavy).push(word);
  }
  for (let word = light.pop(); word !== undefined && heavy.length > 0; word = light.pop()) {
    const donor = heavy[heavy.length - 1];
    table[2 * word] = (weights[word] / mean) * (2 ** 32 - 1);
    table[2 * word + 1] = donor;
    weights[donor] -= mean - weights[word];
    if (weights[donor] < mean) light.push(...heavy.splice(-1));
  }
}
