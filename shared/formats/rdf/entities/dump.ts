// Wikidata's JSON dumps: `[`, an entity on each line with a comma after it, and `]`. The same lines without the
// brackets will do, as will one document of any layout, such as an answer of Special:EntityData.
import { isUtf8 } from 'node:buffer';
import { excerpt, formatCount } from '../../../base/wording.ts';
import type { ByteWindow } from '../../../codecs/window.ts';
import { linesBefore } from '../../line-numbers.ts';
import { readLines } from '../../lines.ts';
import { Fault, type Listener, NOT_UTF8, type RdfSource } from '../source.ts';
import { type Outline, Outliner } from './outline.ts';

export interface Entity {
  id: string;
  type: 'item' | 'property' | 'lexeme';
  json: Outline;
}

const TYPES: Record<string, Entity['type']> = { Q: 'item', P: 'property', L: 'lexeme' };
const CUT_SHORT = 'The dump looks cut short: fetch it again, or pass --skip-bad to use its whole lines.';

const [OPEN_BRACE, OPEN_BRACKET, CLOSE_BRACKET, COMMA] = Buffer.from('{[],');
const isSpace = (byte: number): boolean => byte === 0x20 || byte === 0x0a || byte === 0x0d || byte === 0x09;

/** What to call a broken entity, going by its first bytes. */
function nameOf(text: Buffer): string {
  const start = text.toString('utf8', 0, 300);
  const id = /^\s*\{[^{]*"id"\s*:\s*"([QPL]\d+)"/.exec(start)?.[1];
  return id ? `the entity ${id}` : excerpt(start.trim());
}

class EntityLines {
  /** Whether the last thing that was read still lacked a closing bracket. */
  unclosed = false;
  private readonly outliner = new Outliner();
  private unwrapped: EntityLines | undefined;

  constructor(private readonly onEntity: (entity: Entity) => void) {}

  /** Throws a `Fault` whose index is the length of the text if that ends too early. */
  read(text: Buffer): void {
    this.outliner.load(text);
    for (let at = 0; at < text.length; at++) {
      const byte = text[at];
      if (isSpace(byte)) continue;
      this.unclosed = byte !== CLOSE_BRACKET;
      if (byte === OPEN_BRACE) at += this.readObject(text, at) - 1;
      // Each file of a concatenation may bring its own byte order mark.
      else if (text.toString('utf8', at, at + 3) === '\ufeff') at += 2;
      else if (byte !== COMMA && byte !== OPEN_BRACKET && byte !== CLOSE_BRACKET)
        throw new Fault(`${excerpt(text.toString('utf8', at, at + 200))} is no entity.`, at);
    }
  }

  /** Returns its length. */
  private readObject(text: Buffer, start: number): number {
    let json: Outline;
    try {
      json = this.outliner.objectAt(start);
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      const rest = excerpt(text.toString('utf8', error.index, error.index + 100), 20);
      const cause =
        error.index < text.length ? `is broken JSON, or nests too deep, at ${rest}` : 'ends too early';
      throw new Fault(`${nameOf(text.subarray(start))} ${cause}.`, error.index);
    }
    const { length } = json.bytes;
    try {
      if (!isUtf8(json.bytes)) throw new Fault(NOT_UTF8);
      const id = json.field('id');
      // What follows it on the line would show that only a piece of an entity was read.
      const next = text.subarray(start + length).find((byte) => !isSpace(byte)) ?? COMMA;
      if (next !== COMMA && next !== CLOSE_BRACKET && next !== OPEN_BRACE)
        throw new Fault('it has a brace too many.');
      if (typeof id === 'string' && /^[QPL]\d+$/i.test(id)) {
        this.onEntity({ id: id.toUpperCase(), type: TYPES[id[0].toUpperCase()], json });
        return length;
      }
      if (!json.textOf('entities')) throw new Fault('it has no "id" of an item, a property or a lexeme.');
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      throw new Fault(`${nameOf(json.bytes)} cannot be read: ${error.message}`, start);
    }
    this.unwrapped ??= new EntityLines(this.onEntity);
    for (const [, inner] of json.section('entities')) this.unwrapped.read(inner);
    return length;
  }
}

/** The whole file as one line. */
async function* readWhole(
  window: ByteWindow,
  onLine: (start: number, end: number) => void,
): AsyncGenerator<void> {
  while (await window.more(0));
  onLine(0, window.bytes.length);
  window.finish(window.bytes.length);
  yield;
}

/** Whether only spaces follow an index, up to the end of the file. */
async function endsAfter(window: ByteWindow, index: number): Promise<boolean> {
  for (let from = index; window.bytes.subarray(from).every(isSpace); from = 0) {
    if (!(await window.more(window.bytes.length))) return true;
  }
  return false;
}

/** Yields whenever the window is used up. An entity is valid until the next, and `onEntity` may throw a `Fault`. */
export async function* readEntities(
  window: ByteWindow,
  { byLine, bracketed }: RdfSource,
  listener: Listener,
  onEntity: (entity: Entity) => void,
): AsyncGenerator<void> {
  const lines = new EntityLines(onEntity);
  const faults: { line: number; index: number; cause: string }[] = [];
  let [line, lastEnd] = [0, 0];
  let firstLine: Promise<number | undefined> | undefined;
  const onLine = (start: number, end: number): void => {
    line++;
    lastEnd = end;
    const text = window.bytes.subarray(start, end);
    try {
      lines.read(text);
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      const isCut = error.index === text.length && window.ended && window.bytes.subarray(end).every(isSpace);
      const within = byLine ? 0 : text.toString('latin1', 0, error.index).split('\n').length - 1;
      lines.unclosed = !isCut && text.findLast((byte) => !isSpace(byte)) !== CLOSE_BRACKET;
      faults.push({
        line: line + within,
        index: byLine ? start : error.index,
        cause: isCut ? `${error.message} ${CUT_SHORT}` : error.message,
      });
    }
  };
  for await (const _ of byLine ? readLines(window, onLine) : readWhole(window, onLine)) {
    for (const fault of faults.splice(0)) {
      firstLine ??= linesBefore(window.partition);
      const before = await firstLine;
      const place = before === undefined ? '' : `on line ${formatCount(before + fault.line)}, `;
      listener.skip(window.error(fault.index, place + fault.cause));
    }
    yield;
  }
  const isAtEnd = window.span.end?.at === window.partition.file.size;
  if (bracketed && lines.unclosed && (isAtEnd || (await endsAfter(window, lastEnd))))
    listener.skip(window.error(Math.max(0, window.bytes.length), `the closing "]" is missing. ${CUT_SHORT}`));
}
