import { excerpt } from '../base/wording.ts';
import type { FileInfo } from '../storage/store.ts';
import type { Codec, Decoded } from './codec.ts';

/** The name under which UTF-8 with a byte order mark is told from UTF-8 without. */
export const MARKED_UTF8 = 'utf-8 with mark';
export const UTF8_MARK = Buffer.of(0xef, 0xbb, 0xbf);

/** Enough for an XML declaration, and to tell UTF-16 from binary data. */
export const SNIFFED_BYTES = 1024;

const DECLARATION = /^(\s*<\?xml\s[^>]*?\bencoding\s*=\s*["'])([^"'>]*)/;
/** The web reads these as windows-1252, and XML parsers as what they say. */
const LATIN_1 = /^(iso[-_]?8859[-_]?1|latin[-_]?1|l1)$/;

/**
 * Text has no control characters, and in nearly every script it has ASCII spaces, digits and separators.
 * Binary records can pass for that, but they start with a header in ASCII.
 */
function looksLikeUtf16(head: Buffer, unitAt: (offset: number) => number): boolean {
  if (/^[\t\n\r -~]{6}/.test(head.toString('latin1', 0, 6))) return false;
  let ascii = 0;
  for (let offset = 0; offset + 1 < head.length; offset += 2) {
    const unit = unitAt(offset);
    if (unit < 0x20 && unit !== 0x09 && unit !== 0x0a && unit !== 0x0d) return false;
    if (unit < 0x80) ascii++;
  }
  return ascii >= Math.max(2, head.length / 32);
}

/** The encoding of the text that starts with these bytes. Nothing for plain UTF-8 and for binary data. */
export function detectEncoding(head: Buffer): string | undefined {
  const start = head.toString('hex', 0, 4);
  if (/^(fffe0000|0000feff|3c000000|0000003c)/.test(start)) return 'utf-32';
  if (start.startsWith(UTF8_MARK.toString('hex'))) return MARKED_UTF8;
  if (start.startsWith('fffe')) return 'utf-16le';
  if (start.startsWith('feff')) return 'utf-16be';
  if (looksLikeUtf16(head, (offset) => head.readUInt16LE(offset))) return 'utf-16le';
  if (looksLikeUtf16(head, (offset) => head.readUInt16BE(offset))) return 'utf-16be';
  const declared = DECLARATION.exec(head.toString('latin1'))?.[2].toLowerCase();
  // A declaration that can be read as ASCII is not in UTF-16, whatever it says: the file was converted since.
  return !declared || /^(utf|ucs|unicode|(us-)?ascii)/.test(declared) ? undefined : declared;
}

export function canDecode(encoding: string): boolean {
  try {
    return encoding === MARKED_UTF8 || Boolean(decoderFor(encoding, false));
  } catch {
    return false;
  }
}

/** Takes a text's bytes piece by piece, and then nothing to end it. */
function decoderFor(encoding: string, fatal: boolean): (bytes?: Uint8Array) => string {
  if (LATIN_1.test(encoding)) return (bytes) => (bytes ? Buffer.from(bytes).toString('latin1') : '');
  const decoder = new TextDecoder(encoding, { fatal });
  return (bytes) => decoder.decode(bytes, { stream: bytes !== undefined });
}

async function* toUtf8(
  file: FileInfo,
  decoded: AsyncIterable<Decoded>,
  encoding: string,
): AsyncGenerator<Decoded> {
  const lenient = decoderFor(encoding, false);
  // It cannot go on after a fault, so it only looks for the first.
  let strict: typeof lenient | undefined = decoderFor(encoding, true);
  let [held, skip] = ['', 0];

  function* convert(at: number, bytes?: Uint8Array): Generator<Decoded> {
    held += lenient(bytes);
    try {
      strict?.(bytes);
    } catch {
      strict = undefined;
      const before = excerpt(held.split('\ufffd', 1)[0].slice(-30));
      const cause = bytes
        ? `the text after ${before} is not ${encoding}`
        : 'the file ends inside a character';
      yield { at, cause: `${cause}.`, loses: 'nothing' };
    }
    if (skip === 0 && bytes && held.length < SNIFFED_BYTES) return;
    const utf8 = Buffer.from(skip === 0 ? held.replace(DECLARATION, '$1UTF-8') : held);
    yield { bytes: utf8, at: 0, skip, reached: at };
    skip += utf8.length;
    held = '';
  }

  for await (const part of decoded) {
    if ('bytes' in part) yield* convert(part.reached ?? part.at, part.bytes);
    else if ('cause' in part) {
      if (part.loses !== 'nothing') return yield* [{ bytes: Buffer.from(held), at: 0, skip }, part];
      yield part;
    }
  }
  yield* convert(file.size);
}

/** A codec whose text is turned into UTF-8. It is not cut, since a character has no fixed place in the file. */
export function transcoding(codec: Codec, encoding: string): Omit<Codec, 'name'> {
  return {
    expansion: codec.expansion,
    cuttable: false,
    decode: (file, _start, end) => toUtf8(file, codec.decode(file, 0, end, false), encoding),
  };
}
