import { expect, it } from 'vitest';
import { Random } from '../../../shared/base/random.ts';
import { trainWord2Vec } from '../../../shared/learn/word2vec/word2vec.ts';

const TOPICS = 8;
const WORDS = 80;

/** Each sentence keeps to one topic, and a word's topic is its id modulo the number of topics. */
function topicalCorpus() {
  const random = new Random(1);
  const tokens = Int32Array.from(
    { length: 20_000 },
    (_, at) => (Math.floor(at / 10) % TOPICS) + TOPICS * random.below(WORDS / TOPICS),
  );
  return {
    tokens,
    sentenceEnds: Array.from({ length: 2000 }, (_, i) => 10 * (i + 1)),
    vocabularySize: WORDS,
  };
}

function cosine(vectors: Float32Array, dimensions: number, a: number, b: number) {
  const [x, y] = [a, b].map((word) => vectors.subarray(word * dimensions, (word + 1) * dimensions));
  return x.reduce((sum, value, i) => sum + value * y[i], 0) / Math.hypot(...x) / Math.hypot(...y);
}

it.each([13, 32])('puts every word nearest to those of its topic, in %i dimensions', (dimensions) => {
  const vectors = trainWord2Vec(topicalCorpus(), { seed: 1, dimensions, subsample: 0 });
  for (let word = 0; word < WORDS; word++) {
    const nearest = Array.from({ length: WORDS }, (_, other) => other)
      .sort((a, b) => cosine(vectors, dimensions, word, b) - cosine(vectors, dimensions, word, a))
      .slice(0, WORDS / TOPICS);
    expect(new Set(nearest.map((other) => other % TOPICS))).toEqual(new Set([word % TOPICS]));
  }
});

it('gives the same vectors for the same seed, and others for another', () => {
  const vectors = (seed: number) => trainWord2Vec(topicalCorpus(), { seed, dimensions: 8, epochs: 1 });
  expect(vectors(1)).toEqual(vectors(1));
  expect(vectors(1)).not.toEqual(vectors(2));
});

it('learns nothing across the end of a sentence', () => {
  const corpus = { tokens: Int32Array.of(0, 1, 2, 0), sentenceEnds: [1, 2, 3, 4], vocabularySize: 3 };
  const after = (epochs: number) => trainWord2Vec(corpus, { seed: 1, epochs, subsample: 0 });
  expect(after(50)).toEqual(after(1));
});

it('passes over negative ids, and gives zeros to a word that never occurs', () => {
  const corpus = { tokens: Int32Array.of(0, -1, 2, 0), sentenceEnds: [4], vocabularySize: 3 };
  const vectors = trainWord2Vec(corpus, { seed: 1, dimensions: 2, subsample: 0 });
  expect(Array.from(vectors, (value) => Math.abs(value) > 0)).toEqual([true, true, false, false, true, true]);
});

it('takes an empty corpus, and a sentence longer than its buffer', () => {
  const empty = { tokens: new Int32Array(), sentenceEnds: [], vocabularySize: 0 };
  expect(trainWord2Vec(empty, { seed: 1 })).toHaveLength(0);
  const vectors = trainWord2Vec(
    { ...topicalCorpus(), sentenceEnds: [20_000] },
    { seed: 1, dimensions: 8, subsample: 0 },
  );
  expect(cosine(vectors, 8, 0, TOPICS)).toBeGreaterThan(0.9);
});

it('refuses an id outside the vocabulary', () => {
  const corpus = { tokens: Int32Array.of(3), sentenceEnds: [1], vocabularySize: 3 };
  expect(() => trainWord2Vec(corpus, { seed: 1 })).toThrow('Token 3 is outside the vocabulary.');
});
