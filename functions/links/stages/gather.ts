import { hashString } from '../../../shared/base/random.ts';
import { groupOf } from '../../../shared/base/sorted.ts';
import type { TaskRun } from '../../../shared/engine/api/job.ts';
import { stage } from '../../../shared/engine/api/stage.ts';
import {
  type Exchanged,
  ExchangeWriter,
  groupBuckets,
  loadDelivery,
  planDeliveries,
} from '../../../shared/engine/shuffle/buckets.ts';
import { layout } from '../../../shared/formats/rows.ts';
import { byText, lowestBuckets } from '../buckets.ts';
import { distinctPieces, newSentences } from '../changes.ts';
import { type History, historiesOf, revisionRuns } from '../histories.ts';
import { type Options, options } from '../options.ts';
import { wordsIn } from '../revision-run.ts';

const drawnSentence = layout.row({ draw: layout.number, text: layout.string });

const HASHES_AT_ONCE_BYTES = 32 << 20;

/** 53 bits, so that millions of words take 8 bytes each and no two are likely to be mistaken for each other. */
const hashOfWord = (word: string): number => hashString(word, 1) * 2 ** 21 + (hashString(word, 2) >>> 11);

/** Gathers what the word vectors are made from: text to train on, or with `--vectors` the words that occur. */
export const gather = stage('gather', { options, from: revisionRuns }, async (input, _out, run) =>
  (run.options.vectors ? writeWords : writeSentences)(historiesOf(await input.pages(), run), run),
);

/** Buckets follow a random draw, finely at its low end, so the lowest buckets are a sample of any wanted size. */
async function writeSentences(histories: Iterable<History>, run: TaskRun<Options>): Promise<Exchanged> {
  const sentences = new ExchangeWriter(run, 'sentences', drawnSentence);
  for (const { title, versions } of histories) {
    const seed = hashString(title, run.options.seed);
    for (const words of newSentences(versions)) {
      const text = words.join(' ');
      const draw = hashString(text, seed);
      sentences.add(Math.floor(8 * Math.log2(draw + 1)), { draw, text });
    }
    await sentences.drain();
  }
  return sentences.close();
}

/** A sample of about `bytes`, in random order. */
export async function loadSentences(written: Exchanged[], bytes: number): Promise<string[]> {
  const sample = await loadDelivery(lowestBuckets(written, bytes), drawnSentence);
  return sample.sort((a, b) => a.draw - b.draw || byText(a.text, b.text)).map(({ text }) => text);
}

async function writeWords(histories: Iterable<History>, run: TaskRun): Promise<Exchanged> {
  const words = new Set<string>();
  for (const { versions } of histories) {
    for (const piece of distinctPieces(versions)) for (const word of wordsIn(piece)) words.add(word);
  }
  const hashes = new ExchangeWriter(run, 'words', layout.number);
  for (const hash of Array.from(words, hashOfWord)) hashes.add(Math.floor(hash / 2 ** 45), hash);
  return hashes.close();
}

/** Tells whether a word occurs in the input. */
export async function loadOccurrences(written: Exchanged[]): Promise<(word: string) => boolean> {
  const groups: Float64Array[] = [];
  for (const delivery of planDeliveries(written, groupBuckets(written, HASHES_AT_ONCE_BYTES))) {
    groups.push(Float64Array.from(new Set(await loadDelivery(delivery, layout.number))).sort());
  }
  const firsts = groups.map(([first]) => first);
  return (word) => {
    const hash = hashOfWord(word);
    const group = groups[groupOf(firsts, hash)];
    return group[groupOf(group, hash)] === hash;
  };
}
