import { isUtf8 } from 'node:buffer';
import { excerpt } from '../../base/wording.ts';
import { Malformed } from './revision.ts';

const NAMED: Record<string, string> = { lt: '<', gt: '>', amp: '&', quot: '"', apos: "'" };
const REFERENCE = /&(?:(lt|gt|amp|quot|apos);|#(\d+);|#x([\da-fA-F]+);|)/g;

/** XML has no zero bytes. A download that was left unfinished has runs of them, which can hide whole pages. */
export function refuseHoles(bytes: Buffer): void {
  if (bytes.includes(0))
    throw new Malformed('holds zero bytes, as an unfinished download does. Fetch the file again');
}

export function decodeUtf8(bytes: Buffer): string {
  refuseHoles(bytes);
  if (!isUtf8(bytes)) {
    throw new Malformed(
      'is not UTF-8. Save the file as UTF-8, or name its encoding in an <?xml?> declaration',
    );
  }
  return bytes.toString();
}

/** XML reads every kind of line end as a line feed. */
export function normaliseLineEnds(text: string): string {
  return text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text;
}

/** The characters that some XML character data stands for. */
export function decodeText(escaped: Buffer): string {
  const text = normaliseLineEnds(decodeUtf8(escaped));
  return text.replace(REFERENCE, (_, name?: string, decimal?: string, hex?: string, at = 0) => {
    if (name) return NAMED[name];
    const code = decimal ? Number(decimal) : Number.parseInt(hex ?? '', 16);
    if (code > 0 && code <= 0x10ffff) return String.fromCodePoint(code);
    throw new Malformed(`has an "&" that starts no XML entity, in ${excerpt(text.slice(at, at + 20))}`);
  });
}

/** `decodeText` as UTF-8. Where nothing is escaped, the result is the argument itself. */
export function unescapeText(escaped: Buffer): Buffer {
  refuseHoles(escaped);
  const asItIs = !escaped.includes('&') && !escaped.includes('\r') && isUtf8(escaped);
  return asItIs ? escaped : Buffer.from(decodeText(escaped));
}

/** Text as XML character data. */
export function escapeText(text: string): string {
  return text
    .replaceAll('&', '&amp;')
    .replaceAll('<', '&lt;')
    .replaceAll('>', '&gt;')
    .replaceAll('\r', '&#13;');
}
