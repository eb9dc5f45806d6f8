// The hot loop of the XML readers. Tests hold it to sax, on generated and on mutated documents.
import { isUtf8 } from 'node:buffer';
import { excerpt, formatCount } from '../../../base/wording.ts';
import { Fault, NOT_UTF8 } from '../source.ts';
import { type Attribute, type Element, type Scope, Spelling, scopeWith } from './elements.ts';
import type { Entities } from './entities.ts';
import { NameTable } from './name-table.ts';

export const MAX_DEPTH = 2000;

/** Thrown when the bytes end too soon. The caller loads more, and reads the record again. */
export const INCOMPLETE = Symbol('incomplete');

const [LESS, GREATER, SLASH, EQUALS, BANG, QUESTION, QUOTE, APOSTROPHE] = Buffer.from(`<>/=!?"'`);
const SPACE = 0x20;

// What a byte is, as bits.
const WHITE = 1;
const ENDS_NAME = 2;
const NON_ASCII = 4;
const FORBIDDEN = 8;
const RETURN = 16;
const REFERENCE = 32;
const TAB_OR_FEED = 64;
const MARKUP = 128;

const KINDS = new Uint8Array(256).fill(FORBIDDEN, 0, SPACE).fill(NON_ASCII, 0x80);
for (const byte of Buffer.from(`>/="'`)) KINDS[byte] = ENDS_NAME;
KINDS[SPACE] = WHITE | ENDS_NAME;
KINDS[0x09] = KINDS[0x0a] = WHITE | ENDS_NAME | TAB_OR_FEED;
KINDS[0x0d] = WHITE | ENDS_NAME | RETURN;
KINDS[0x26] = REFERENCE;
KINDS[LESS] = MARKUP | ENDS_NAME;

const NAMES_KEPT = 50_000;
const NO_ATTRIBUTES: Attribute[] = [];

export const isBlank = (text: string): boolean => !/[^ \t\r\n]/.test(text);

/** Pulls elements and text from UTF-8, checking that they are well formed. */
export class XmlTokenizer {
  at = 0;
  /** The bytes with one character for each, so that an ASCII value is a slice and costs no decoding. */
  view = '';
  private bytes: Buffer = Buffer.alloc(0);
  private readonly names = new NameTable();
  private readonly spelt = new Map<string, Spelling>();
  private readonly spellings: Spelling[] = [];
  private readonly values: string[] = [];

  constructor(readonly entities: Entities) {}

  load(bytes: Buffer, at: number): void {
    this.bytes = bytes;
    this.names.load(bytes);
    this.view = bytes.toString('latin1');
    this.at = at;
  }

  /** Moves to the next start or end tag, past nothing but white space, comments and instructions. */
  toTag(): void {
    const start = this.skipSpace(this.at);
    this.at = start;
    if (this.isTag(start)) return;
    const text = this.text();
    if (!isBlank(text)) throw new Fault(`expected a tag, and found the text ${excerpt(text.trim())}.`, start);
  }

  /** Moves past white space if a start tag follows it, and says whether one does. */
  toStartTag(): boolean {
    const at = this.skipSpace(this.at);
    if (!this.isTag(at) || this.bytes[at + 1] === SLASH) return false;
    this.at = at;
    return true;
  }

  /** Reads the start tag of an element's next child, or else the element's own end tag. */
  child(parent: Element): Element | undefined {
    if (parent.empty) return undefined;
    this.toTag();
    if (this.bytes[this.at + 1] !== SLASH) return this.startTag(parent);
    this.endTag(parent);
    return undefined;
  }

  /** The text up to the next start or end tag. `onAside` hears each comment or instruction, and the text before. */
  text(onAside?: (before: string, aside: string) => void): string {
    const { bytes } = this;
    let text = '';
    for (;;) {
      const start = this.at;
      let at = start;
      let kinds = 0;
      for (; at < bytes.length && bytes[at] !== LESS; at++) kinds |= KINDS[bytes[at]];
      if (at + 1 >= bytes.length) throw INCOMPLETE;
      const run = this.characters(start, at, kinds);
      text += kinds & REFERENCE ? this.entities.decode(run, false, start) : run;
      this.at = at;
      if (this.isTag(at)) return text;
      const aside = this.aside();
      if (aside.startsWith('<![')) text += aside.slice('<![CDATA['.length, -']]>'.length);
      else if (onAside) {
        onAside(text, aside);
        text = '';
      }
    }
  }

  /** After the root: moves past white space, comments and instructions, and says whether the bytes are used up. */
  toEnd(): boolean {
    for (;;) {
      while (KINDS[this.bytes[this.at]] & WHITE) this.at++;
      if (this.at >= this.bytes.length) return true;
      if (this.bytes[this.at] !== LESS || this.isTag(this.at)) return false;
      this.aside();
    }
  }

  /** A comment, an instruction or a CDATA section, with its delimiters. */
  private aside(): string {
    const { view, at: start } = this;
    const [opening, closing] =
      view[start + 1] === '?'
        ? ['<?', '?>']
        : view[start + 2] === '['
          ? ['<![CDATA[', ']]>']
          : ['<!--', '-->'];
    if (!opening.startsWith(view.slice(start, start + opening.length))) throw this.unexpected(start, 'a tag');
    const found = view.indexOf(closing, start + opening.length);
    if (found < 0) throw INCOMPLETE;
    this.at = found + closing.length;
    let kinds = 0;
    for (let at = start; at < found; at++) kinds |= KINDS[this.bytes[at]];
    return this.characters(start, this.at, kinds);
  }

  private startTag(parent: Element): Element {
    const { bytes, spellings, values, at: start } = this;
    if (parent.depth >= MAX_DEPTH)
      throw new Fault(`elements nest past the limit of ${formatCount(MAX_DEPTH)}.`, start);
    const spelling = this.name(start + 1);
    let count = 0;
    let scoping = false;
    let at = this.skipSpace(this.at);
    for (; bytes[at] !== GREATER && bytes[at] !== SLASH; at = this.skipSpace(this.at)) {
      if (at === this.at) throw this.unexpected(at, 'a space or the end of the tag');
      const attribute = this.name(at);
      scoping ||= attribute.scoping;
      spellings[count] = attribute;
      values[count++] = this.attributeValue();
    }
    const empty = bytes[at] === SLASH;
    if (empty && bytes[++at] !== GREATER) throw this.unexpected(at, '">"');
    this.at = at + 1;
    const scope = scoping ? this.scopeIn(parent.scope, count) : parent.scope;
    const attributes = count === 0 ? NO_ATTRIBUTES : this.attributes(count, scope, start);
    return { name: spelling.resolve(scope, start), attributes, scope, empty, start, depth: parent.depth + 1 };
  }

  private scopeIn(outer: Scope, count: number): Scope {
    return scopeWith(
      outer,
      this.spellings.slice(0, count).map((spelling, i) => [spelling, this.values[i]]),
    );
  }

  private attributes(count: number, scope: Scope, start: number): Attribute[] {
    const { spellings, values } = this;
    if (count === 1 && spellings[0].declares === undefined) {
      return [
        {
          name: spellings[0].prefix ? spellings[0].resolve(scope, start) : spellings[0].bare,
          value: values[0],
        },
      ];
    }
    const attributes: Attribute[] = [];
    const seen = new Set<string>();
    for (let i = 0; i < count; i++) {
      const { declares, prefix, bare } = spellings[i];
      const name = prefix && declares === undefined ? spellings[i].resolve(scope, start) : bare;
      if (declares === undefined) attributes.push({ name, value: values[i] });
      if (seen.add(name.term || name.written).size <= i) {
        throw new Fault(`this tag has the attribute ${excerpt(name.written)} twice.`, start);
      }
    }
    return attributes;
  }

  private attributeValue(): string {
    const { bytes } = this;
    let at = this.skipSpace(this.at);
    if (bytes[at] !== EQUALS) throw this.unexpected(at, '"=" after the attribute\'s name');
    at = this.skipSpace(at + 1);
    const quote = bytes[at];
    if (quote !== QUOTE && quote !== APOSTROPHE) throw this.unexpected(at, 'a value in quotes');
    const start = ++at;
    let kinds = 0;
    for (; at < bytes.length && bytes[at] !== quote; at++) kinds |= KINDS[bytes[at]];
    if (kinds & MARKUP)
      throw new Fault('this value lacks its closing quote, or has a "<" that must be &lt;.', start);
    if (at >= bytes.length) throw INCOMPLETE;
    this.at = at + 1;
    const value = this.characters(start, at, kinds);
    return kinds & (REFERENCE | TAB_OR_FEED | RETURN) ? this.entities.decode(value, true, start) : value;
  }

  private endTag({ name }: Element): void {
    const start = this.at;
    const { written } = this.name(start + 2);
    if (written !== name.written) throw this.unexpected(start, excerpt(`</${name.written}>`));
    const at = this.skipSpace(this.at);
    if (this.bytes[at] !== GREATER) throw this.unexpected(at, '">"');
    this.at = at + 1;
  }

  private name(start: number): Spelling {
    const known = this.names.find(start);
    if (known === undefined) return this.spell(start);
    this.at = start + known.length;
    return known.spelling;
  }

  private spell(start: number): Spelling {
    const { bytes, spelt } = this;
    let end = start;
    while (end < bytes.length && !(KINDS[bytes[end]] & ENDS_NAME)) end++;
    if (end >= bytes.length || end === start) throw this.unexpected(end, 'a name');
    this.at = end;
    let spelling = spelt.get(this.view.slice(start, end));
    if (!spelling) {
      if (spelt.size >= NAMES_KEPT) spelt.clear();
      spelling = new Spelling(this.utf8(start, end), start);
      spelt.set(bytes.toString('latin1', start, end), spelling);
    }
    this.names.add(start, end - start, spelling);
    return spelling;
  }

  private characters(start: number, end: number, kinds: number): string {
    if (!(kinds & (NON_ASCII | FORBIDDEN | RETURN))) return this.view.slice(start, end);
    if (kinds & FORBIDDEN) {
      const at = start + this.bytes.subarray(start, end).findIndex((byte) => KINDS[byte] === FORBIDDEN);
      throw new Fault(`XML does not allow the control character ${excerpt(this.view[at])}.`, at);
    }
    const text = this.utf8(start, end);
    return kinds & RETURN ? text.replace(/\r\n?/g, '\n') : text;
  }

  private utf8(start: number, end: number): string {
    const text = this.bytes.toString('utf8', start, end);
    if (text.includes('\ufffd') && !isUtf8(this.bytes.subarray(start, end))) throw new Fault(NOT_UTF8, start);
    return text;
  }

  /** The first byte that is not white space. */
  private skipSpace(from: number): number {
    const { bytes } = this;
    let at = from;
    while (at < bytes.length && KINDS[bytes[at]] & WHITE) at++;
    if (at >= bytes.length) throw INCOMPLETE;
    return at;
  }

  private isTag(at: number): boolean {
    const { bytes } = this;
    if (bytes[at] !== LESS) return false;
    if (at + 1 >= bytes.length) throw INCOMPLETE;
    return bytes[at + 1] !== BANG && bytes[at + 1] !== QUESTION;
  }

  private unexpected(at: number, what: string): Fault | symbol {
    // The quotation runs to the end of a tag, so that it does not depend on where the bytes happen to end.
    const end = this.view.indexOf('>', at);
    if (end < 0) return INCOMPLETE;
    return new Fault(`expected ${what}, and found ${excerpt(this.bytes.toString('utf8', at, end + 1))}.`, at);
  }
}
