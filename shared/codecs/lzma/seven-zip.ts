import { InputError } from '../../base/errors.ts';
import { countOf } from '../../base/wording.ts';
import { readRange } from '../../storage/storage.ts';
import type { FileInfo } from '../../storage/store.ts';
import type { Chunk, Codec, Decoded } from '../codec.ts';
import { crc32 } from '../crc32.ts';
import { Source } from '../source.ts';
import { Fault, untilFault } from './fault.ts';
import { LzmaDecoder, lzma2Dictionary, startsLzma2 } from './lzma.ts';
import { type Coder, type Contents, HeaderReader } from './seven-zip-header.ts';

const MAGIC = Buffer.from('377abcaf271c', 'hex');
const START_BYTES = 32;
/** The header of an archive of one file takes a few hundred bytes. */
const MAX_HEADER_BYTES = 16 << 20;
const STORED_PIECE_BYTES = 1 << 20;

const [COPY, LZMA, LZMA2, AES] = ['00', '030101', '21', '06f10701'];
const OTHER_METHODS: Record<string, string> = {
  '03': 'Delta',
  '03030103': 'BCJ',
  '0303011b': 'BCJ2',
  '030401': 'PPMd',
  '040108': 'Deflate',
  '040109': 'Deflate64',
  '040202': 'BZip2',
  '04f71101': 'Zstandard',
};

/** 7-Zip's defaults, with a dictionary of 256 MiB, which serves for any smaller one. */
const USUAL_LZMA: Coder = { method: LZMA, properties: Buffer.of(0x5d, 0, 0, 0, 0x10) };
const USUAL_LZMA2: Coder = { method: LZMA2, properties: Buffer.of(32) };

export const isSevenZip = (head: Buffer): boolean => head.subarray(0, MAGIC.length).equals(MAGIC);

function refusal({ location }: FileInfo, kind: string): InputError {
  const message = `${location} is ${kind}, which Winnower does not read. Unpack it first, with \`7z x\`.`;
  return new InputError(message, { file: location });
}

function refuseUnreadable(file: FileInfo, { files, coders }: Contents): void {
  if (coders.some(({ method }) => method === AES)) throw refusal(file, 'an encrypted 7z archive');
  if (files > 1) throw refusal(file, `a 7z archive of ${countOf(files, 'file')}`);
  const other = coders.find(({ method }) => ![COPY, LZMA, LZMA2].includes(method));
  if (!other && coders.length <= 1) return;
  throw refusal(
    file,
    `a 7z archive packed with ${OTHER_METHODS[other?.method ?? ''] ?? 'an unusual method'}`,
  );
}

async function* piecesOf(decoder: LzmaDecoder, { coders, size }: Contents): AsyncGenerator<Uint8Array> {
  const [{ method, properties }] = coders;
  if (method === LZMA2 && properties.length === 1) {
    yield* decoder.lzma2(Math.min(size, lzma2Dictionary(properties[0])));
  } else if (method === LZMA && properties.length === 5) {
    yield* decoder.lzma(properties[0], properties.readUInt32LE(1), size);
  } else {
    for (let left = size; left > 0; left -= STORED_PIECE_BYTES) {
      yield await decoder.take(Math.min(left, STORED_PIECE_BYTES));
    }
  }
}

async function* unpack(file: FileInfo, contents: Contents, end: number): AsyncGenerator<Chunk> {
  refuseUnreadable(file, contents);
  if (contents.files === 0 || contents.coders.length === 0) return;
  const start = START_BYTES + contents.offset;
  const source = new Source(file, start, end);
  try {
    const decoder = new LzmaDecoder(source, start);
    let [skip, crc] = [0, 0];
    for await (const bytes of piecesOf(decoder, contents)) {
      crc = crc32(bytes, crc);
      yield { bytes, at: 0, skip, reached: decoder.at };
      skip += bytes.length;
    }
    if (skip !== contents.size || crc !== (contents.crc ?? crc)) {
      throw new Fault(
        start,
        'the 7z data that starts here fails its CRC, and what was read from it may be wrong.',
      );
    }
  } finally {
    await source.close();
  }
}

/** With the first byte of the data. */
function readStart(file: FileInfo): Promise<Buffer> {
  return readRange({ ...file, start: 0, end: Math.min(file.size, START_BYTES + 1) });
}

/** Nothing if the file ends before its header does. */
async function readContents(file: FileInfo, start: Buffer): Promise<Contents | undefined> {
  if (start.length < START_BYTES) throw Fault.cutShort(file);
  if (start[MAGIC.length] !== 0 || crc32(start.subarray(12, START_BYTES)) !== start.readUInt32LE(8)) {
    throw new Fault(0, 'the first bytes of the 7z archive are damaged, or it was never finished.');
  }
  const at = START_BYTES + Number(start.readBigUInt64LE(12));
  const end = at + Number(start.readBigUInt64LE(20));
  if (end > file.size) return undefined;
  const tooLarge = (): InputError => refusal(file, 'a 7z archive of very many files');
  if (end - at > MAX_HEADER_BYTES) throw tooLarge();
  const header = await readRange({ ...file, start: at, end });
  if (crc32(header) !== start.readUInt32LE(28))
    throw new Fault(at, 'the 7z header that starts here fails its CRC.');

  const contents = new HeaderReader(header, at).read();
  if (!contents.isHeader) return contents;
  const pieces: Buffer[] = [];
  for await (const { bytes, skip } of unpack(file, contents, 0)) {
    if (skip > MAX_HEADER_BYTES) throw tooLarge();
    pieces.push(Buffer.from(bytes));
  }
  return new HeaderReader(Buffer.concat(pieces), at).read();
}

async function* decode(file: FileInfo, end: number): AsyncGenerator<Decoded> {
  const start = await readStart(file);
  const contents = await readContents(file, start);
  if (contents) return yield* unpack(file, contents, end);

  // The header comes last, so a download that is cut short has none. It can still be read with the usual one.
  const cut = Fault.cutShort(file);
  yield { at: cut.at, cause: cut.cause, loses: 'nothing' };
  const coders = [startsLzma2(start[START_BYTES]) ? USUAL_LZMA2 : USUAL_LZMA];
  const usual = { isHeader: false, files: 1, offset: 0, coders, size: Number.POSITIVE_INFINITY };
  for await (const part of untilFault(unpack(file, usual, end))) if ('bytes' in part) yield part;
  yield cut;
}

/** As the header states it, since it is 5 for some dumps and 5,000 for others. Damage is left for `decode`. */
export async function expansionOf(file: FileInfo): Promise<number> {
  const contents = await readContents(file, await readStart(file)).catch((error) => {
    if (!(error instanceof Fault)) throw error;
  });
  return contents ? Math.max(1, Math.round(contents.size / file.size)) : sevenZip.expansion;
}

/** An archive of one file, with or without a name. */
export const sevenZip: Codec = {
  name: '7z',
  expansion: 100,
  cuttable: false,
  decode: (file, _start, end) => untilFault(decode(file, end)),
};
