import { mapRequests } from '../base/concurrency.ts';
import { InputError } from '../base/errors.ts';
import { excerpt, formatBytes } from '../base/wording.ts';
import { readRange } from '../storage/storage.ts';
import type { FileInfo } from '../storage/store.ts';

const [STORED, DEFLATED] = [0, 8];
const END = Buffer.from('PK\x05\x06', 'latin1');
const [END_BYTES, LOCATOR_BYTES, END_64_BYTES, ENTRY_BYTES, HEADER_BYTES] = [22, 20, 56, 46, 30];
const LONGEST_COMMENT = 0xffff;
/** A field of this value is in the entry's Zip64 extension. */
const ELSEWHERE = 0xffffffff;
const MAX_DIRECTORY_BYTES = 64 << 20;

interface Entry {
  name: string;
  method: number;
  isEncrypted: boolean;
  size: number;
  packedSize: number;
  headerAt: number;
}

export const isZip = (head: Buffer): boolean => /^504b(0304|0506)/.test(head.toString('hex', 0, 4));

const refusal = ({ location }: FileInfo, cause: string): InputError =>
  new InputError(`${location} ${cause}`, { file: location });
const damaged = (file: FileInfo): InputError =>
  refusal(
    file,
    'is a zip archive whose list of files is damaged or missing. It looks cut short: fetch it again.',
  );

async function bytesOf(file: FileInfo, start: number, length: number): Promise<Buffer> {
  if (start + length > file.size) throw damaged(file);
  return readRange({ ...file, start, end: start + length });
}

async function readDirectory(file: FileInfo): Promise<Buffer> {
  const length = Math.min(file.size, LOCATOR_BYTES + END_BYTES + LONGEST_COMMENT);
  const tail = await bytesOf(file, file.size - length, length);
  const end = tail.lastIndexOf(END, -END_BYTES);
  if (end < 0) throw damaged(file);
  let [size, start] = [tail.readUInt32LE(end + 12), tail.readUInt32LE(end + 16)];
  if (end >= LOCATOR_BYTES && tail.readUInt32BE(end - LOCATOR_BYTES) === 0x504b0607) {
    const wide = await bytesOf(file, Number(tail.readBigUInt64LE(end - 12)), END_64_BYTES);
    [size, start] = [Number(wide.readBigUInt64LE(40)), Number(wide.readBigUInt64LE(48))];
  }
  if (size <= MAX_DIRECTORY_BYTES) return bytesOf(file, start, size);
  throw refusal(file, `lists its files in more than ${formatBytes(MAX_DIRECTORY_BYTES)}. Unpack it first.`);
}

/** Throws a `RangeError` if the directory ends inside one. */
function* entriesIn(directory: Buffer): Generator<Entry> {
  for (let at = 0; at < directory.length; ) {
    if (directory.readUInt32BE(at) !== 0x504b0102) throw new RangeError('No entry starts here.');
    const nameEnd = at + ENTRY_BYTES + directory.readUInt16LE(at + 28);
    const extrasEnd = nameEnd + directory.readUInt16LE(at + 30);
    let extra = nameEnd;
    while (extra + 4 <= extrasEnd && directory.readUInt16LE(extra) !== 1)
      extra += 4 + directory.readUInt16LE(extra + 2);
    let widened = 0;
    const [size, packedSize, headerAt] = [24, 20, 42]
      .map((field) => directory.readUInt32LE(at + field))
      .map((value) =>
        value === ELSEWHERE ? Number(directory.readBigUInt64LE(extra + 4 + 8 * widened++)) : value,
      );
    const name = directory.toString('utf8', at + ENTRY_BYTES, nameEnd).replaceAll('\\', '/');
    const [isEncrypted, method] = [Boolean(directory[at + 8] & 1), directory.readUInt16LE(at + 10)];
    yield { name, method, isEncrypted, size, packedSize, headerAt };
    at = extrasEnd + directory.readUInt16LE(at + 32);
  }
}

async function memberOf(file: FileInfo, entry: Entry): Promise<FileInfo> {
  const { name, method, size, packedSize, headerAt } = entry;
  const isDeflated = method === DEFLATED;
  if (entry.isEncrypted || (method !== STORED && !isDeflated) || file.member?.deflatedSize !== undefined) {
    throw refusal(
      file,
      `holds ${excerpt(name)} encrypted or packed in a way that is not read. Unpack it first.`,
    );
  }
  const header = await bytesOf(file, headerAt, HEADER_BYTES);
  const offset = headerAt + HEADER_BYTES + header.readUInt16LE(26) + header.readUInt16LE(28);
  const isWhole = offset + (isDeflated ? packedSize : size) <= file.size;
  if (header.readUInt32BE() !== 0x504b0304 || !isWhole) throw damaged(file);
  const { archive = file.location, offset: outer = 0 } = file.member ?? {};
  return {
    ...file,
    location: `${file.location}/${name}`,
    size,
    member: { archive, offset: outer + offset, ...(isDeflated && { deflatedSize: packedSize }) },
    ...(isDeflated && { sequential: true }),
  };
}

/** Some files of a zip archive, which are read where they lie. A stored one can be cut like any other file. */
export async function zipMembers(file: FileInfo, wanted: (name: string) => boolean): Promise<FileInfo[]> {
  const directory = await readDirectory(file);
  let entries: Entry[];
  try {
    entries = [...entriesIn(directory)].filter(({ name }) => wanted(name));
  } catch (error) {
    throw error instanceof RangeError ? damaged(file) : error;
  }
  return mapRequests(entries, (entry) => memberOf(file, entry));
}
