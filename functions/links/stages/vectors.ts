import { byText, groupOf } from '../../../shared/base/sorted.ts';
import { countOf, formatBytes, formatCount } from '../../../shared/base/wording.ts';
import { wholeFile } from '../../../shared/codecs/window.ts';
import { saveShard } from '../../../shared/engine/api/shards.ts';
import { type StageRun, stage } from '../../../shared/engine/api/stage.ts';
import { packArrays, unpackArrays } from '../../../shared/formats/arrays.ts';
import { detectVectorFormat, readVectors } from '../../../shared/formats/vectors/read.ts';
import { vectorsAsText, type WordVectors } from '../../../shared/formats/vectors/vectors.ts';
import { loadShard } from '../../../shared/storage/storage.ts';
import type { FileInfo } from '../../../shared/storage/store.ts';
import { type Options, options } from '../options.ts';
import { trainVectors } from '../train.ts';
import { hashOfWord, sentences, wordHashes } from './gather.ts';

interface Packed {
  words: Uint8Array;
  values: Float32Array;
}

/** Trains word vectors or picks them from a file, and writes `vectors.txt`. */
export const vectors = stage(
  'vectors',
  { options, consults: [sentences], when: (run) => !run.options.linksOnly },
  async (_input, _out, run) => {
    const [file] = run.files('vectors');
    const found = file ? { ...(await pretrained(file, run)), trainedTokens: null } : await trained(run);

    const text = await run.createOutput('vectors.txt');
    for (const part of vectorsAsText(found)) await text.write(part);
    await text.close();

    const { words, dimensions, values, trainedTokens } = found;
    const packed = packArrays<Packed>({ words: Buffer.from(words.join(' ')), values });
    return {
      location: await saveShard(run, 'vectors', packed),
      dimensions,
      words: words.length,
      trainedTokens,
    };
  },
);

export async function loadVectors(run: StageRun<Options>): Promise<WordVectors> {
  if (run.options.linksOnly) return { words: [], dimensions: 0, values: new Float32Array() };
  const [{ location, dimensions, words: count }] = await run.receipts(vectors);
  const { words, values } = unpackArrays<Packed>(await loadShard(location));
  return { words: Buffer.from(words).toString().split(' ', count), dimensions, values };
}

async function trained(run: StageRun<Options>): Promise<WordVectors & { trainedTokens: number }> {
  const { bytes } = await sentences.size(run);
  if (bytes > run.options.trainSize) {
    run.warn(
      `The vectors are trained on a sample of the ${formatBytes(bytes)} of text. --train-size raises it.`,
    );
  }
  const sample = await (await sentences.lowest(run, run.options.trainSize)).all();
  const shuffled = sample.sort((a, b) => a.draw - b.draw || byText(a.text, b.text)).map(({ text }) => text);
  return trainVectors(shuffled, run.options);
}

/** Tokens are in lower case. A word that the file has only with capitals takes the first such vector. */
async function pretrained(file: FileInfo, run: StageRun<Options>): Promise<WordVectors> {
  const { maxWords } = run.options;
  const hashes = Float64Array.from(await (await wordHashes.all(run)).all()).sort();
  const occurs = (hash: number): boolean => hashes[groupOf(hashes, hash)] === hash;
  const format = await detectVectorFormat(file);
  const kept = new Map<string, { vector: Float32Array; exact: boolean }>();
  let overflows = false;

  const total = await readVectors(run.open(await wholeFile(file)), format, (written, vector) => {
    const word = written.toLowerCase();
    const earlier = kept.get(word);
    const exact = word === written;
    if (earlier ? earlier.exact || !exact : !occurs(hashOfWord(word))) return;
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
