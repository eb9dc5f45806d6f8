import { isUtf8 } from 'node:buffer';
import { formatCount } from '../../base/wording.ts';
import type { ByteWindow } from '../../codecs/window.ts';
import { encodedIriWarning, Fault, type Listener, type RdfSource, warnOfLongSkip } from './source.ts';
import type { Quad } from './terms.ts';
import { BAD_BYTES, TurtleParser } from './turtle-parser.ts';

const LINE_FEED = 0x0a;
const CARRIAGE_RETURN = 0x0d;
/** Small, so that quads die young and little is decoded twice after a fault. */
const PIECE_BYTES = 16 << 10;

/** Dots and braces, and the strings, IRIs and comments in which they mean nothing. */
const LANDMARK = /("""|''')[\s\S]*?(?:(?<!\\)\1|$)|(["']).*?(?<!\\)(?:\\\\)*\2|<[^\s<>]*>|#.*|[.{}]/g;
const LINE_END = /[ \t]*(?:#.*)?(?:\n|\r[\s\S])/y;

/** The start of the line after the one that holds `from`, or -1 if that is not in `bytes` yet. */
function nextLine(bytes: Buffer, from: number): number {
  for (let at = from; at < bytes.length; at++) {
    if (bytes[at] === LINE_FEED) return at + 1;
    if (bytes[at] === CARRIAGE_RETURN && at + 1 < bytes.length && bytes[at + 1] !== LINE_FEED) return at + 1;
  }
  return -1;
}

/** The start of a line: its number, and its index in the window. */
interface Line {
  number: number;
  index: number;
}

/** Walks on from a line to the first for which `reached` holds, or to the last. */
function walk(bytes: Buffer, from: Line, reached: (line: Line) => boolean): Line {
  const line = { ...from };
  while (!reached(line)) {
    const next = nextLine(bytes, line.index);
    if (next < 0) break;
    line.number++;
    line.index = next;
  }
  return line;
}

/** Where a broken statement seems to end: at the first dot or brace after the fault that ends a line. */
function endOfBroken(text: string, faultAt: number): { end: number; graphEnded: boolean } | undefined {
  let graphOpened = false;
  let graphEnded = false;
  for (const { 0: mark, index } of text.matchAll(LANDMARK)) {
    if (index < faultAt || !'.{}'.includes(mark)) continue;
    if (mark !== '.') graphOpened = mark === '{';
    graphEnded ||= mark === '}';
    LINE_END.lastIndex = index + 1;
    if (!graphOpened && LINE_END.test(text)) return { end: index + 1, graphEnded };
  }
  return undefined;
}

function decode(bytes: Buffer, parser: TurtleParser): string {
  if (isUtf8(bytes)) return bytes.toString();
  parser.suspicious = true;
  const lines = bytes.toString('latin1').split(/(?<=[\r\n])/);
  return lines
    .map((line) => Buffer.from(line, 'latin1'))
    .map((line) => (isUtf8(line) ? line.toString() : line.toString().replaceAll('\ufffd', BAD_BYTES)))
    .join('');
}

/** Reads a whole file of Turtle or TriG. The window keeps the current statement, to find its end if it is broken. */
export async function* readTurtle(
  window: ByteWindow,
  source: RdfSource,
  listener: Listener,
): AsyncGenerator<Quad[]> {
  const parser = new TurtleParser(source);
  let kept: Line = { number: 1, index: 0 };
  let fed = 0;

  async function readMore(): Promise<void> {
    kept = walk(window.bytes, kept, ({ number }) => number >= parser.settledLine);
    await window.more(kept.index);
    fed -= kept.index;
    kept.index = 0;
  }

  /** Moves past the statement that holds a fault. False if that runs to the end of the file. */
  async function passOver({ message, index: line }: Fault): Promise<boolean> {
    kept = walk(window.bytes, kept, ({ number }) => number >= parser.settledLine);
    const faultAt = walk(window.bytes, kept, ({ number }) => number >= line).index - kept.index;
    const error = window.error(kept.index + faultAt, `on line ${formatCount(line)}, ${message}`);
    listener.skip(error);
    for (let length = faultAt + 256; ; length *= 2) {
      while (kept.index + length > window.bytes.length && !window.ended) await readMore();
      const text = window.bytes.toString('latin1', kept.index, kept.index + length);
      const found = endOfBroken(text, faultAt);
      if (!found && text.length === length) continue;
      warnOfLongSkip(listener, error, found?.end ?? text.length);
      if (!found) return false;
      const end = kept.index + found.end;
      kept = walk(window.bytes, kept, ({ index }) => index > end);
      fed = kept.index;
      parser.resume(kept.number, found.graphEnded);
      return fed > end;
    }
  }

  for (let reading = true; reading; ) {
    const { bytes, ended } = window;
    const lineEnd = nextLine(bytes, fed + PIECE_BYTES);
    if (lineEnd < 0 && !ended) {
      await readMore();
      continue;
    }
    try {
      parser.write(decode(bytes.subarray(fed, lineEnd < 0 ? bytes.length : lineEnd), parser));
      fed = lineEnd;
      reading = lineEnd >= 0;
      if (!reading) parser.end();
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      reading = await passOver(error);
    }
    yield parser.take();
  }
  if (parser.encodedIris) listener.warn(encodedIriWarning(window.file));
  window.finish(window.bytes.length);
}
