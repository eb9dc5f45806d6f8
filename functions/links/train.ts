import { byText } from '../../shared/base/sorted.ts';
import type { WordVectors } from '../../shared/formats/vectors/vectors.ts';
import { trainWord2Vec } from '../../shared/learn/word2vec/word2vec.ts';

/** A word must occur five times, as in word2vec, but a small input would then have hardly any words. */
const leastCount = (tokens: number): number => Math.min(5, Math.ceil(tokens / 100_000));

/** Word2Vec on sentences of words with a space between them. The most frequent word comes first. */
export function trainVectors(
  sentences: string[],
  { dimensions, epochs, seed }: Record<'dimensions' | 'epochs' | 'seed', number>,
): WordVectors & { trainedTokens: number } {
  const counts = new Map<string, number>();
  let length = 0;
  const sentenceEnds = sentences.map((sentence) => {
    const words = sentence.split(' ');
    for (const word of words) counts.set(word, (counts.get(word) ?? 0) + 1);
    length += words.length;
    return length;
  });
  const words = [...counts]
    .filter(([, count]) => count >= leastCount(length))
    .sort(([a, countOfA], [b, countOfB]) => countOfB - countOfA || byText(a, b))
    .map(([word]) => word);

  const ids = new Map(words.map((word, id) => [word, id]));
  const tokens = new Int32Array(length);
  let at = 0;
  for (const sentence of sentences)
    for (const word of sentence.split(' ')) tokens[at++] = ids.get(word) ?? -1;
  const corpus = { tokens, sentenceEnds, vocabularySize: words.length };
  return {
    words,
    dimensions,
    values: trainWord2Vec(corpus, { dimensions, epochs, seed }),
    trainedTokens: length,
  };
}
