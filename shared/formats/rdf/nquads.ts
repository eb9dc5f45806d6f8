import { isUtf8 } from 'node:buffer';
import { excerpt } from '../../base/wording.ts';
import type { ByteWindow } from '../../codecs/window.ts';
import { readLines } from '../lines.ts';
import { encodeIri, isAbsoluteIri, isValidIri, NOT_IN_IRI, SCHEME, SLIP } from './iri.ts';
import { NAME_REST, NAME_START } from './names.ts';
import { encodedIriWarning, Fault, type Listener, NO_RDF_STAR, NOT_UTF8, type RdfSource } from './source.ts';
import {
  ESCAPED_IN_LITERAL,
  iriTerm,
  labelledBlank,
  literalTerm,
  type Quad,
  type Term,
  typedTerm,
  XSD_STRING,
} from './terms.ts';

const IRI = `<${SCHEME}[^${NOT_IN_IRI}]*>`;
const NODE = `${IRI}|_:\\w+`;
const LITERAL = `"[^${ESCAPED_IN_LITERAL}]*"(?:@[a-z]+|\\^\\^(?!${XSD_STRING})${IRI})?`;
/** Most lines of a dump have terms that are canonical already. */
const CANONICAL_LINE = new RegExp(
  `^(${NODE})[ \\t](${IRI})[ \\t](${NODE}|${LITERAL})(?: (${NODE}))?[ \\t]?\\.$`,
);

const SPACE = /[ \t]*/y;
const BRACKETED = /<[^<>]*>/y;
/** In N-Triples braces mean nothing, and neither does a backslash before what no escape has. */
const SLIPS = new RegExp(String.raw`${SLIP}|[{}]|\\(?![uUtbnrf'\\/"])`, 'g');
const FORBIDDEN_UNESCAPED = new RegExp(`(?!\\\\[uU])[${NOT_IN_IRI}]`);
const BLANK = new RegExp(`_:[0-9${NAME_START}][${NAME_REST}]*(?<!\\.)`, 'uy');
const LANGUAGE = /@[a-z]+(?:-[a-z0-9]+)*/iy;
const ESCAPE = /\\(?:u([0-9a-fA-F]{4})|U([0-9a-fA-F]{8})|(.?))/gs;
const SHORT_ESCAPES = new Map([...'tbnrf"\'\\'].map((letter, i) => [letter, '\t\b\n\r\f"\'\\'[i]]));

function unescapeText(text: string): string {
  const plain = text.replace(ESCAPE, (whole, four?: string, eight?: string, letter = '') => {
    const code = Number.parseInt(four ?? eight ?? '', 16);
    const character = code <= 0x10ffff ? String.fromCodePoint(code) : SHORT_ESCAPES.get(letter);
    if (character === undefined) throw new Fault(`${excerpt(whole)} is not a valid escape.`);
    return character;
  });
  // Java writers escape the two halves of a surrogate pair apart, and those have joined by now.
  if (/\p{Cs}/u.test(plain)) throw new Fault('an escape stands for half a surrogate pair.');
  return plain;
}

/** Reads lines of N-Quads, and so of N-Triples. */
export class LineParser {
  /** Whether an IRI had a forbidden character. */
  encodedIris = false;
  private line = '';
  private at = 0;

  constructor(private readonly blankScope: string) {}

  /** Undefined for an empty line or a comment. Throws a `Fault`. */
  parse(line: string): Quad | undefined {
    const match = CANONICAL_LINE.exec(line);
    if (!match) return this.parseInFull(line);
    const graph = match[4] ? this.scoped(match[4]) : '';
    return { subject: this.scoped(match[1]), predicate: match[2], object: this.scoped(match[3]), graph };
  }

  private scoped(term: Term): Term {
    return term[0] === '_' ? labelledBlank(this.blankScope, term.slice(2)) : term;
  }

  private parseInFull(line: string): Quad | undefined {
    this.line = line;
    // Each file of a concatenation may bring its own byte order mark.
    this.at = line[0] === '\ufeff' ? 1 : 0;
    if (this.ended()) return undefined;
    const subject = this.node() ?? this.expected('an IRI or a blank node as the subject');
    const predicate = this.iri() ?? this.expected('an IRI as the predicate');
    const object =
      this.node() ?? this.literal() ?? this.expected('an IRI, a blank node or a literal as the object');
    const graph = this.node() ?? '';
    if (this.peek() !== '.') this.expected('a dot to end the statement');
    this.at++;
    if (!this.ended()) this.expected('the line to end after its dot');
    return { subject, predicate, object, graph };
  }

  private take(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at;
    const taken = pattern.exec(this.line)?.[0];
    this.at += taken?.length ?? 0;
    return taken;
  }

  private peek(): string | undefined {
    this.take(SPACE);
    return this.line[this.at];
  }

  private ended(): boolean {
    return (this.peek() ?? '#') === '#';
  }

  private expected(what: string): never {
    const rest = this.line.slice(this.at);
    if (/^(<<|--ltr|--rtl)/.test(rest)) throw new Fault(NO_RDF_STAR);
    throw new Fault(`expected ${what}, and found ${rest ? excerpt(rest) : 'the end of the line'}.`);
  }

  private node(): Term | undefined {
    const blank = this.peek() === '_' && this.take(BLANK);
    return blank ? this.scoped(blank) : this.iri();
  }

  private iri(): Term | undefined {
    const written = this.peek() === '<' ? this.take(BRACKETED)?.slice(1, -1) : undefined;
    if (written === undefined) return undefined;
    if (isValidIri(written)) return iriTerm(written);
    const mended = written.replace(SLIPS, encodeIri);
    const forbidden = FORBIDDEN_UNESCAPED.exec(mended);
    if (forbidden) throw new Fault(`the IRI ${excerpt(written)} may not hold ${excerpt(forbidden[0])}.`);
    const iri = unescapeText(mended);
    if (!isAbsoluteIri(iri)) throw new Fault(`the IRI ${excerpt(iri)} is relative, which N-Triples forbids.`);
    this.encodedIris ||= mended !== written || !isValidIri(iri);
    return iriTerm(encodeIri(iri));
  }

  private literal(): Term | undefined {
    if (this.peek() !== '"') return undefined;
    const { line, at: start } = this;
    let end = start + 1;
    while (end < line.length && line[end] !== '"') end += line[end] === '\\' ? 2 : 1;
    if (end >= line.length)
      throw new Fault(`the literal ${excerpt(line.slice(start + 1))} has no closing quote.`);
    const text = unescapeText(line.slice(start + 1, end));
    this.at = end + 1;
    if (this.peek() === '@')
      return literalTerm(text, (this.take(LANGUAGE) ?? this.expected('a language')).slice(1));
    if (!line.startsWith('^^', this.at)) return literalTerm(text);
    this.at += 2;
    return typedTerm(text, this.iri() ?? this.expected('an IRI as the datatype'));
  }
}

export async function* readNQuads(
  window: ByteWindow,
  source: RdfSource,
  listener: Listener,
): AsyncGenerator<Quad[]> {
  const parser = new LineParser(source.blankScope);
  let quads: Quad[] = [];

  function onLine(start: number, end: number): void {
    const line = window.bytes.toString('utf8', start, end);
    if (line.includes('\r')) splitAtReturns(start, end);
    else {
      try {
        if (line.includes('\ufffd') && !isUtf8(window.bytes.subarray(start, end))) throw new Fault(NOT_UTF8);
        const quad = parser.parse(line);
        if (quad) quads.push(quad);
      } catch (error) {
        if (!(error instanceof Fault)) throw error;
        listener.skip(window.error(start, error.message));
      }
    }
  }

  /** A carriage return alone ends a line too. */
  function splitAtReturns(start: number, end: number): void {
    let at = start;
    for (const line of window.bytes.toString('latin1', start, end).split('\r')) {
      onLine(at, at + line.length);
      at += line.length + 1;
    }
  }

  for await (const _ of readLines(window, onLine)) {
    yield quads;
    quads = [];
  }
  if (parser.encodedIris) listener.warn(encodedIriWarning(window.file));
}
