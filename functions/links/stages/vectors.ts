import { countOf, formatBytes, formatCount } from '../../../shared/base/wording.ts';
import { wholeFile } from '../../../shared/codecs/window.ts';
import { oneTask, type Stage, type TaskRun } from '../../../shared/engine/api/job.ts';
import { saveShard } from '../../../shared/engine/api/shards.ts';
import { bytesExchanged } from '../../../shared/engine/shuffle/buckets.ts';
import { packArrays, unpackArrays } from '../../../shared/formats/arrays.ts';
import { detectVectorFormat, readVectors } from '../../../shared/formats/vectors/read.ts';
import { vectorsAsText, type WordVectors } from '../../../shared/formats/vectors/vectors.ts';
import { loadShard } from '../../../shared/storage/storage.ts';
import type { FileInfo } from '../../../shared/storage/store.ts';
import type { Options } from '../options.ts';
import { trainVectors } from '../train.ts';
import { gather, loadOccurrences, loadSentences } from './gather.ts';

export interface VectorsReceipt {
  location: string;
  dimensions: number;
  words: number;
  /** The length of the text trained on; `null` with `--vectors`. */
  trainedTokens: number | null;
}

interface Packed {
  words: Uint8Array;
  values: Float32Array;
}

/** Trains word vectors or picks them from a file, and writes `vectors.txt`. */
export const vectors: Stage<Options, null, VectorsReceipt> = {
  name: 'vectors',
  plan: oneTask,
  async work(_task, run) {
    const [file] = run.files('vectors');
    const { trainedTokens, ...found } = file
      ? { ...(await pretrained(file, run)), trainedTokens: null }
      : await trained(run);

    const text = await run.createOutput('vectors.txt');
    for (const part of vectorsAsText(found)) await text.write(part);
    await text.close();

    const { words, dimensions, values } = found;
    const packed = packArrays<Packed>({ words: Buffer.from(words.join(' ')), values });
    return {
      location: await saveShard(run, 'vectors', packed),
      dimensions,
      words: words.length,
      trainedTokens,
    };
  },
};

export async function loadVectors({
  location,
  dimensions,
  words: count,
}: VectorsReceipt): Promise<WordVectors> {
  const { words, values } = unpackArrays<Packed>(await loadShard(location));
  return { words: Buffer.from(words).toString().split(' ', count), dimensions, values };
}

async function trained(run: TaskRun<Options>): Promise<WordVectors & { trainedTokens: number }> {
  const written = await run.receipts(gather);
  const { trainSize } = run.options;
  const total = bytesExchanged(written);
  if (total > trainSize) {
    run.warn(
      `The vectors are trained on a sample of the ${formatBytes(total)} of text. --train-size raises it.`,
    );
  }
  return trainVectors(await loadSentences(written, trainSize), run.options);
}

/** Tokens are in lower case. A word that the file has only with capitals takes the first such vector. */
async function pretrained(file: FileInfo, run: TaskRun<Options>): Promise<WordVectors> {
  const { maxWords } = run.options;
  const occurs = await loadOccurrences(await run.receipts(gather));
  const format = await detectVectorFormat(file);
  const kept = new Map<string, { vector: Float32Array; exact: boolean }>();
  let overflows = false;

  const total = await readVectors(run.open(await wholeFile(file)), format, (written, vector) => {
    const word = written.toLowerCase();
    const earlier = kept.get(word);
    const exact = word === written;
    if (earlier ? earlier.exact || !exact : !occurs(word)) return;
    if (earlier || kept.size < maxWords) kept.set(word, { vector: vector(), exact });
    else overflows = true;
  });

  if (overflows) {
    run.warn(
      `Kept the first ${formatCount(maxWords)} words of ${file.location} that occur. --max-words raises it.`,
    );
  }
  if (kept.size === 0) {
    run.warn(
      `None of the ${countOf(total, 'word')} of ${file.location} occurs in the input. Is its language another?`,
    );
  }
  const { dimensions } = format;
  const values = new Float32Array(kept.size * dimensions);
  for (const [i, { vector }] of [...kept.values()].entries()) values.set(vector, i * dimensions);
  return { words: [...kept.keys()], dimensions, values };
}
