import { Random } from '../../shared/base/random.ts';
import type { Dataset } from '../../shared/learn/matrix.ts';
import type { Corpus } from '../../shared/learn/word2vec/word2vec.ts';

/** `normal`: every column fills all bins, the hard case for histograms. `mixed`: shaped like features of edits. */
export type Shape = 'normal' | 'mixed';

const INFORMATIVE = 24;
const TOPICS = 50;

const MIXED_KINDS: ((normal: number, random: Random) => number)[] = [
  (normal) => Number(normal > 1),
  (normal) => Math.floor(Math.exp(2 + 2 * normal)),
  (normal, random) => (random.chance(0.3) ? Number.NaN : Math.round(40 / (1 + Math.exp(-normal))) / 40),
  (normal) => Math.max(0, Math.round(2 * normal)),
  (normal) => normal,
];

/** About one row in eight is of class 1, by noisy sums and products of the first 24 columns. */
export function simulateRows(shape: Shape, rows: number, columnCount: number, seed: number): Dataset {
  const random = new Random(seed);
  // Drawing from a pool is several times as fast as making each normal number anew.
  const pool = new Float32Array(2 ** 16).map(() => random.normal());
  const columns = Array.from({ length: columnCount }, () => new Float32Array(rows));
  for (const column of columns) for (let row = 0; row < rows; row++) column[row] = random.pick(pool);
  const labels = new Uint8Array(rows).map((_, row) => {
    let signal = random.normal() + columns[0][row] * columns[1][row] + Math.abs(columns[2][row]);
    for (let i = 0; i < INFORMATIVE; i++) signal += columns[i][row] / (1 + i / 2);
    return Number(signal > 3.2);
  });
  for (const [i, column] of shape === 'mixed' ? columns.entries() : []) {
    for (let row = 0; row < rows; row++)
      column[row] = MIXED_KINDS[i % MIXED_KINDS.length](column[row], random);
  }
  return { matrix: { rows, columns }, labels };
}

/** Sentences of 20 words with Zipf's frequencies. A third of each keeps to one topic: ids equal modulo 50. */
export function simulateCorpus(sentences: number, vocabularySize: number): Corpus {
  const random = new Random(1);
  const sentenceEnds = Int32Array.from({ length: sentences }, (_, i) => 20 * (i + 1));
  const tokens = new Int32Array(20 * sentences).map((_, at) => {
    const word = Math.floor(vocabularySize ** random.next()) - 1;
    return random.chance(1 / 3) ? word - (word % TOPICS) + (Math.floor(at / 20) % TOPICS) : word;
  });
  return { tokens, sentenceEnds, vocabularySize };
}

/** Among words 200 to 1,199, the share whose nearest neighbour is of the same topic. */
export function topicAccuracy(vectors: Float32Array, dimensions: number): number {
  const units = Array.from({ length: 1000 }, (_, i) => {
    const vector = vectors.subarray((200 + i) * dimensions, (201 + i) * dimensions);
    const norm = Math.hypot(...vector);
    return vector.map((value) => value / norm);
  });
  const hits = units.filter((vector, word) => {
    const cosines = units.map((other, i) =>
      i === word ? -1 : other.reduce((sum, x, at) => sum + x * vector[at], 0),
    );
    return cosines.indexOf(Math.max(...cosines)) % TOPICS === word % TOPICS;
  });
  return hits.length / units.length;
}
