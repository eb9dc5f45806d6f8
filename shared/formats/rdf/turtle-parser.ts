import { EventEmitter } from 'node:events';
import * as n3 from 'n3';
import { printable } from '../../base/wording.ts';
import { encodeIri, NOT_IN_IRI, SLIP } from './iri.ts';
import { Fault, NO_RDF_STAR, NOT_UTF8, type RdfSource } from './source.ts';
import { freshBlank, iriTerm, labelledBlank, literalTerm, type Quad, type Term, typedTerm } from './terms.ts';

/** Stands in the text for bytes that are not UTF-8. It is half a surrogate pair, which no valid text holds. */
export const BAD_BYTES = '\ud800';

const HALF_SURROGATE = /\p{Cs}/u;

const FORBIDDEN = new RegExp(`[${NOT_IN_IRI}]`);
const IRI_WITH_SLIPS = new RegExp(`<([^${NOT_IN_IRI}]*(?:(?:${SLIP})[^${NOT_IN_IRI}]*){0,100})>[ \\t]*`, 'y');

const BEYOND_RDF_1_1 = new Set(['<<', '<<(', '{|', '~', 'dircode']);
const ENDS_STATEMENT = new Set(['.', '{', '}']);

/** n3 cannot go on after a fault and has no public way to hand its state to a new parser. */
interface Resumable {
  _base: string;
  _graph: unknown;
  _prefixes: unknown;
  /** Nor a way to let slips through. */
  _lexer: { _unescapedIri: RegExp };
  parse(input: EventEmitter, callbacks: object): void;
}

function termOf(term: n3.Term): Term {
  if (term.termType === 'NamedNode') return iriTerm(term.value);
  if (term.termType !== 'Literal') return term.value;
  const { value, language } = term;
  return language ? literalTerm(value, language) : typedTerm(value, iriTerm(term.datatypeString));
}

/** n3, fed synchronously, so that it gives whole statements or throws a `Fault` whose index is a line number. */
export class TurtleParser {
  /** The line on which the last whole statement ended. */
  settledLine = 1;
  /** Set it before writing text that holds `BAD_BYTES`. */
  suspicious = false;
  /** Whether an IRI had a forbidden character. */
  encodedIris = false;

  private quads: Quad[] = [];
  private settled = 0;
  private freshNodes = 0;
  private linesBefore = 0;
  private input = new EventEmitter();
  private parser: Resumable;

  constructor(private readonly source: RdfSource) {
    this.parser = this.start(source.base);
  }

  write(text: string): void {
    this.input.emit('data', text);
  }

  end(): void {
    this.write('\n');
    this.input.emit('end');
  }

  /** The quads of the statements that have ended since the last call. */
  take(): Quad[] {
    const quads = this.quads.splice(0, this.settled);
    this.settled = 0;
    return quads;
  }

  /** Drops the broken statement and expects the text from `line` on, in the same graph unless that has ended. */
  resume(line: number, graphEnded: boolean): void {
    const { _base, _graph, _prefixes } = this.parser;
    this.quads.length = this.settled;
    this.linesBefore = line - 1;
    this.input = new EventEmitter();
    this.parser = this.start(_base);
    this.parser._prefixes = _prefixes;
    if (_graph !== null && !graphEnded) {
      this.write('{ ');
      this.parser._graph = _graph;
    }
    this.settledLine = line;
  }

  private start(baseIRI: string): Resumable {
    const { blankScope, syntax } = this.source;
    // n3 puts `blankNodePrefix` in front of each label, and does not let it be empty.
    const blankNode = (label?: string): n3.BlankNode =>
      n3.DataFactory.blankNode(
        label ? labelledBlank(blankScope, label.slice(1)) : freshBlank(blankScope, this.freshNodes++),
      );
    const factory = { ...n3.DataFactory, blankNode };
    const parser = new n3.Parser({
      format: syntax,
      baseIRI,
      blankNodePrefix: 'b',
      factory,
    }) as unknown as Resumable;
    parser._lexer._unescapedIri = IRI_WITH_SLIPS;
    let failed = false;
    let previous = '';
    parser.parse(this.input, {
      onQuad: (error: (Error & { context: { line: number } }) | null, quad: n3.Quad | null) => {
        failed = error !== null;
        if (error) throw this.fault(causeOf(error), error.context.line);
        if (quad) this.add(quad);
      },
      onToken: (token: n3.Token) => {
        if (token.type === 'IRI' || token.type === 'typeIRI') this.mend(token);
        const cause = this.objectionTo(token, previous);
        previous = token.type;
        failed = cause !== undefined;
        if (cause) throw this.fault(cause, token.line);
      },
      onTokenEnd: ({ type, line }: n3.Token) => {
        if (failed || !ENDS_STATEMENT.has(type)) return;
        this.settled = this.quads.length;
        this.settledLine = this.linesBefore + line;
      },
    });
    return parser;
  }

  private mend(token: n3.Token): void {
    if (!FORBIDDEN.test(token.value ?? '')) return;
    token.value = encodeIri(token.value ?? '');
    this.encodedIris = true;
  }

  /** What n3 would accept, and RDF 1.1 does not. */
  private objectionTo({ type, value = '' }: n3.Token, previous: string): string | undefined {
    if (this.suspicious && HALF_SURROGATE.test(value)) return NOT_UTF8;
    if ((type === 'type' || type === 'typeIRI') && previous !== 'literal')
      return 'a datatype follows no literal.';
    return BEYOND_RDF_1_1.has(type) ? NO_RDF_STAR : undefined;
  }

  private add({ subject, predicate, object, graph }: n3.Quad): void {
    this.quads.push({
      subject: termOf(subject),
      predicate: termOf(predicate),
      object: termOf(object),
      graph: termOf(graph),
    });
  }

  private fault(cause: string, line: number): Fault {
    return new Fault(cause, this.linesBefore + line);
  }
}

function causeOf({ message }: Error): string {
  if (HALF_SURROGATE.test(message)) return NOT_UTF8;
  const cause = message.replace(/ on line \d+\.$/, '').replace(/\beof\b/, 'end of the file');
  return `${printable(cause[0].toLowerCase() + cause.slice(1, 160))}.`;
}
