import { InputError } from '../../base/errors.ts';
import { countOf, excerpt, formatCount } from '../../base/wording.ts';
import { type ByteWindow, readHead } from '../../codecs/window.ts';
import type { FileInfo } from '../../storage/store.ts';
import { readLines } from '../lines.ts';

/** How a file of word vectors is laid out. fastText's `.vec` is word2vec text, and GloVe is that with no header. */
export interface VectorFormat {
  binary: boolean;
  dimensions: number;
  /** The number of words that the header promises. */
  stated: number | null;
}

/** `vector` reads the word's numbers, which is most of the work, and may be called only during the visit. */
export type OnWord = (word: string, vector: () => Float32Array) => void;

const HEAD_BYTES = 256 << 10;
const MAX_DIMENSIONS = 4096;
const FASTTEXT_MODEL = 793712314;
const LINE_FEED = 0x0a;
const SPACE = 0x20;
const TAB = 0x09;

const fieldsOf = (line: string): string[] => line.split(/[ \t]+/).filter((field) => field !== '');
const isNumber = (field: string): boolean => Number.isFinite(Math.fround(Number(field)));

function fault(file: string, place: string, cause: string): InputError {
  return new InputError(`${file}, ${place}: ${cause}`, { file });
}

/** Tells the format from the first bytes, and refuses a file that holds no word vectors. */
export async function detectVectorFormat(file: FileInfo): Promise<VectorFormat> {
  const head = await readHead(file, HEAD_BYTES);
  const refuse = (cause: string): InputError => fault(file.location, 'line 1', cause);
  if (head.length >= 4 && head.readInt32LE() === FASTTEXT_MODEL) {
    throw refuse('this is a whole fastText model. Use the .vec file that comes with it.');
  }
  const [line] = head.toString().split(/[\r\n]/, 1);
  const [first, ...rest] = fieldsOf(line);
  const hasHeader = rest.length === 1 && /^\d+$/.test(first + rest[0]);
  const dimensions = hasHeader ? Number(rest[0]) : rest.length;
  if (dimensions === 0 || !rest.every(isNumber)) {
    const found = head.length === 0 ? 'the file is empty' : `found ${excerpt(line)}`;
    throw refuse(`expected word vectors in word2vec, fastText .vec or GloVe form, but ${found}.`);
  }
  if (dimensions > MAX_DIMENSIONS) {
    throw refuse(`${countOf(dimensions, 'dimension')} are over the limit of ${formatCount(MAX_DIMENSIONS)}.`);
  }
  const body = head.subarray(
    line.length + (head.toString('latin1', line.length, line.length + 2) === '\r\n' ? 2 : 1),
  );
  const binary = hasHeader && startsBinary(body, dimensions);
  return { binary, dimensions, stated: hasHeader ? Number(first) : null };
}

/** Text has a line of numbers after its first word, or at least nothing unprintable where binary has floats. */
function startsBinary(body: Buffer, dimensions: number): boolean {
  const [, ...numbers] = fieldsOf(body.toString('latin1').split(/[\r\n]/, 1)[0]);
  if (numbers.length >= Math.min(2, dimensions) && numbers.every(isNumber)) return false;
  const start = body.indexOf(SPACE) + 1;
  return /[^ -~\s]/.test(body.toString('latin1', start, start + 4 * dimensions));
}

/** Streams a whole file of word vectors, checking the size of each, and returns how many it holds. */
export async function readVectors(window: ByteWindow, format: VectorFormat, onWord: OnWord): Promise<number> {
  return (format.binary ? readBinary : readText)(window, format, onWord);
}

function countFields(bytes: Buffer, start: number, end: number): number {
  let count = 0;
  let wasBlank = 1;
  for (let at = start; at < end; at++) {
    const blank = +(bytes[at] === SPACE) | +(bytes[at] === TAB);
    count += wasBlank & ~blank;
    wasBlank = blank;
  }
  return count;
}

async function readText(
  window: ByteWindow,
  { dimensions, stated }: VectorFormat,
  onWord: OnWord,
): Promise<number> {
  let line = 0;
  let count = 0;
  const refuse = (cause: string): InputError => fault(window.file, `line ${formatCount(line)}`, cause);

  const onLine = (start: number, end: number): void => {
    const { bytes, ended } = window;
    const size = countFields(bytes, start, end) - 1;
    if ((++line === 1 && stated !== null) || size < 0) return;
    if (++count > (stated ?? count)) throw refuse(`the header promises only ${countOf(count - 1, 'word')}.`);
    let wordEnd = start;
    while (wordEnd < end && bytes[wordEnd] !== SPACE && bytes[wordEnd] !== TAB) wordEnd++;
    const word = bytes.toString('utf8', start, wordEnd);
    const fields = (): string[] => fieldsOf(bytes.toString('utf8', wordEnd, end));

    // The largest GloVe file has a few entries with spaces in them, such as ". . .", which match no word.
    if (size > dimensions && !isNumber(fields()[size - dimensions - 1])) return;
    if (size !== dimensions) {
      const advice = size < dimensions && ended && end === bytes.length ? ' The file looks cut short.' : '';
      throw refuse(
        `${excerpt(word)} has ${countOf(size, 'number')}, where ${dimensions} are expected.${advice}`,
      );
    }
    onWord(word, () =>
      Float32Array.from(fields(), (field) => {
        if (!isNumber(field))
          throw refuse(`${excerpt(field)} in the vector of ${excerpt(word)} is no number.`);
        return Number(field);
      }),
    );
  };
  for await (const _ of readLines(window, onLine));
  if (stated !== null && count < stated) throw refuse(cutShort(count, stated));
  return count;
}

async function readBinary(
  window: ByteWindow,
  { dimensions, stated }: VectorFormat,
  onWord: OnWord,
): Promise<number> {
  while (!window.bytes.includes(LINE_FEED) && (await window.more(0)));
  let at = window.bytes.indexOf(LINE_FEED) + 1;
  let count = 0;
  const refuse = (cause: string): InputError => window.error(at, `word ${formatCount(count + 1)}: ${cause}`);
  while (count < Number(stated)) {
    const { bytes } = window;
    const start = bytes.indexOf(SPACE, at) + 1;
    if (start === 0 || start + 4 * dimensions > bytes.length) {
      if (window.ended) throw refuse(cutShort(count, Number(stated)));
      await window.more(at);
      at = 0;
      continue;
    }
    // The original tool ends each vector with a line feed, and gensim does not.
    const word = bytes.toString('utf8', bytes[at] === LINE_FEED ? at + 1 : at, start - 1);
    onWord(word, () => {
      const vector = new Float32Array(new Uint8Array(bytes.subarray(start, start + 4 * dimensions)).buffer);
      if (!vector.every(Number.isFinite)) throw refuse(`the vector of ${excerpt(word)} is not finite.`);
      return vector;
    });
    at = start + 4 * dimensions;
    count++;
  }
  await window.more(at);
  at = 0;
  if (window.bytes.some((byte) => byte !== LINE_FEED)) {
    throw refuse(
      `more follows the ${countOf(count, 'word')} of ${dimensions} numbers that the header promises.`,
    );
  }
  return count;
}

function cutShort(count: number, stated: number): string {
  return `the file ends after ${formatCount(count)} of its ${countOf(stated, 'word')}. It looks cut short: fetch it again.`;
}
