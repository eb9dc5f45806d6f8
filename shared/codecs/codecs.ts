import { InputError } from '../base/errors.ts';
import { excerpt } from '../base/wording.ts';
import { readRange } from '../storage/storage.ts';
import type { FileInfo } from '../storage/store.ts';
import { bzip2, isBzip2 } from './bzip2/bzip2.ts';
import type { Codec } from './codec.ts';
import {
  canDecode,
  detectEncoding,
  MARKED_UTF8,
  SNIFFED_BYTES,
  transcoding,
  UTF8_MARK,
} from './encodings.ts';
import { gzip, gzipMembers, hasManyMembers, isGzip } from './gzip.ts';
import { expansionOf, isSevenZip, sevenZip } from './lzma/seven-zip.ts';
import { isXz, xz } from './lzma/xz.ts';
import { plain } from './plain.ts';
import { PROBE_BYTES } from './source.ts';
import { isZstd } from './zstd/frames.ts';
import { hasManyFrames, zstd, zstdFrames } from './zstd/zstd.ts';

const COMPRESSIONS: Codec[] = [plain, bzip2, gzip, gzipMembers, sevenZip, xz, zstd, zstdFrames];

/** A codec's name holds all that was found out about the file, as in "7z ×287, utf-16le". */
const NAME = /^(.+?)(?: ×(\d+))?(?:, (.+))?$/;

/** Containers that are not read: what they are, their first bytes in hexadecimal, and what unpacks them. */
const UNREAD: [string, RegExp, string][] = [
  ['a zip archive', /^504b(0304|0506|0708)/, 'unzip'],
  ['a tar archive', /^.{514}7573746172(00|202000)/, 'tar -xf'],
  ['a RAR archive', /^526172211a07/, 'unrar x'],
  ['compressed with LZ4', /^04224d18/, 'lz4 -d'],
  ['compressed with lzip', /^4c5a495001/, 'lzip -d'],
  ['compressed with Unix compress', /^1f9d/, 'gzip -d'],
  ['in the old .lzma format', /^5d0000/, 'xz -d'],
];

export function codecNamed(name: string): Codec {
  const [, compression, expansion, encoding] = NAME.exec(name) ?? [];
  const usual = COMPRESSIONS.find((candidate) => candidate.name === compression);
  if (!usual) throw new Error(`There is no codec named ${name}.`);
  const codec = expansion ? { ...usual, name, expansion: Number(expansion) } : usual;
  if (encoding === MARKED_UTF8) return { ...codec, name, markBytes: UTF8_MARK.length };
  return encoding ? { ...transcoding(codec, encoding), name } : codec;
}

function compressionOf(head: Buffer): Codec {
  if (isBzip2(head)) return bzip2;
  if (isSevenZip(head)) return sevenZip;
  if (isXz(head)) return xz;
  if (isZstd(head)) return zstd;
  return isGzip(head) ? gzip : plain;
}

/** Damage is left for the task that reads the file to report. */
async function decodedHead(file: FileInfo, codec: Codec): Promise<Buffer> {
  let head = Buffer.alloc(0);
  for await (const part of codec.decode(file, 0, PROBE_BYTES, false)) {
    if ('bytes' in part) head = Buffer.concat([head, part.bytes.subarray(0, SNIFFED_BYTES - head.length)]);
    if (head.length === SNIFFED_BYTES) break;
  }
  return head;
}

async function detect(file: FileInfo): Promise<Codec> {
  const refusal = (cause: string): InputError =>
    new InputError(`${file.location} ${cause}`, { file: file.location });
  const stored = await readRange({ ...file, start: 0, end: Math.min(file.size, SNIFFED_BYTES) });
  let codec = compressionOf(stored);
  if (codec === gzip && (await hasManyMembers(file))) codec = gzipMembers;
  if (codec === zstd && (await hasManyFrames(file))) codec = zstdFrames;
  if (codec === sevenZip) codec = codecNamed(`${codec.name} ×${await expansionOf(file)}`);
  const head = codec === plain ? stored : await decodedHead(file, codec);

  const [container, , tool] = UNREAD.find(([, magic]) => magic.test(head.toString('hex'))) ?? [];
  if (container) {
    throw refusal(`is ${container}, which Winnower does not read. Unpack it first, with \`${tool}\`.`);
  }
  if (compressionOf(head) !== plain) throw refusal('is compressed twice. Unpack it once first.');
  const encoding = detectEncoding(head);
  if (encoding && !canDecode(encoding)) {
    throw refusal(`is in the encoding ${excerpt(encoding)}, which Winnower does not read. Save it as UTF-8.`);
  }
  return encoding ? codecNamed(`${codec.name}, ${encoding}`) : codec;
}

/** A plan asks more than once about each file. */
const detected = new WeakMap<FileInfo, Codec>();

/** The codec that turns a file into UTF-8 or binary records, told from its first bytes. */
export async function detectCodec(file: FileInfo): Promise<Codec> {
  const codec = detected.get(file) ?? (await detect(file));
  detected.set(file, codec);
  return codec;
}
