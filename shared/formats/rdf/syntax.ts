import { LineParser } from './nquads.ts';
import { Fault, OtherFormat, type RdfSource } from './source.ts';
import type { Quad } from './terms.ts';

type Syntax = RdfSource['syntax'];

const BY_EXTENSION = new Map<string, Syntax>([
  ['nt', 'N-Triples'],
  ['nq', 'N-Quads'],
  ['ttl', 'Turtle'],
  ['trig', 'TriG'],
]);

/** Of a line, for the two patterns below, which would be slow on a long one. */
const CHARACTERS_MATCHED = 500;
const DIRECTIVE = /^\s*(@prefix|@base|prefix\s+\S*:|base)\s*[^\s<]*\s*</i;
const NAMED_GRAPH = /^\s*(graph\s+)?(<[^>]*>|[^\s"'#<]*:\S*)\s*\{/i;
const STARTS_LIKE_TURTLE = /^\s*(<|_:|[[({]|@[a-z]|graph\s)/i;

const BEFORE_ROOT = String.raw`^\s*(?:(?:<\?[^>]*>|<!--(?:(?!-->).)*-->)\s*)*`;
const OTHER_FORMATS: [RegExp, string][] = [
  [
    new RegExp(`${BEFORE_ROOT}<(!doctype\\s+html|html|head|body)(?![^\\s>])`, 'is'),
    'is an HTML page, not RDF. If it is a download, the server may have sent an error page: fetch it again.',
  ],
  [/^[\s[]*\{\s*"[^"\n]*"\s*:/, "is JSON, but neither JSON-LD nor a dump of Wikidata's entities."],
  [/^\$HDT/, 'is HDT, which Winnower does not read. Convert it to N-Triples first.'],
  [
    /^\s*(Prefix|Ontology)\s*\(/,
    "is in OWL's functional syntax, which is not RDF. Save it as RDF/XML or Turtle.",
  ],
  [
    /^\s*(Prefix|Ontology): /,
    "is in OWL's Manchester syntax, which is not RDF. Save it as RDF/XML or Turtle.",
  ],
];

const JSON_LD_KEY = /"@(?:context|id|graph|type)"\s*:/;
const ENTITY_KEY =
  /"(?:type"\s*:\s*"(?:item|property|lexeme)"|(?:labels|aliases|claims|sitelinks|mainsnak)"\s*:\s*[{[])/;

function isJsonObject(line: string): boolean {
  try {
    return line.startsWith('{') && Boolean(JSON.parse(line));
  } catch {
    return false;
  }
}

/** Undefined unless the text starts as JSON-LD or as Wikibase's entities. */
export function tellJsonSyntax(
  head: string,
  extension: string,
): Pick<RdfSource, 'syntax' | 'byLine' | 'bracketed'> | undefined {
  const text = head.trimStart();
  const bracketed = text.startsWith('[');
  if (/^\[\s*\]?\s*$/.test(text) && !BY_EXTENSION.has(extension))
    return { syntax: 'Wikibase JSON', byLine: true, bracketed };
  const isJson = /^[\s[]*\{\s*"[^"\n]*"\s*:/.test(text);
  if (
    isJson ? JSON_LD_KEY.test(text) || extension === 'jsonld' : extension === 'jsonld' && /^[{[]/.test(text)
  ) {
    const [first, second = ''] = text.split(/\s*[\r\n]\s*/, 2);
    return {
      syntax: 'JSON-LD',
      byLine: /^(jsonl|ndjson|ndjsonld)$/.test(extension) || (isJsonObject(first) && second !== ''),
    };
  }
  // The first entity may be the broken one.
  if (!(isJson || /^\[ *[\r\n]+.*[\r\n]+\{"/.test(text)) || !ENTITY_KEY.test(text)) return undefined;
  return { syntax: 'Wikibase JSON', byLine: !/^[\s[]*\{[ \t]*[\r\n]/.test(text), bracketed };
}

/** Throws an `OtherFormat` for what is often taken for RDF, or saved under its name. */
export function refuseOtherFormats(head: string): void {
  const other = OTHER_FORMATS.find(([pattern]) => pattern.test(head));
  if (other) throw new OtherFormat(other[1]);
}

/** `<name>` alone could be an IRI, so a tag must have an attribute or an end tag, or be the root of TriX. */
export function isXml(head: string): boolean {
  if (/^\s*<([?!]|trix>|[^\s<>/]+\s+[^\s<>=]+\s*=)/i.test(head)) return true;
  const name = /^\s*<([^\s<>/]+)\s*>/.exec(head)?.[1];
  return name !== undefined && head.includes(`</${name}>`);
}

function quadOf(line: string): Quad | undefined {
  try {
    return new LineParser('').parse(line);
  } catch (error) {
    if (error instanceof Fault) return undefined;
    throw error;
  }
}

async function isTriG(text: string, whole: boolean): Promise<boolean> {
  const { TurtleParser } = await import('./turtle-parser.ts');
  const parser = new TurtleParser({ syntax: 'TriG', base: 'file:///', blankScope: '' });
  try {
    parser.write(text);
    if (whole) parser.end();
    return true;
  } catch (error) {
    if (error instanceof Fault) return false;
    throw error;
  }
}

/**
 * Which of the four text syntaxes a file starts in, if any. They overlap, and a fault in one can be the grammar
 * of another, so the file's extension decides where the text leaves a doubt.
 */
export async function tellTextSyntax(
  head: string,
  whole: boolean,
  extension: string,
): Promise<Syntax | undefined> {
  const named = BY_EXTENSION.get(extension);
  const all = head.split(/[\r\n]+/);
  const lines = (whole || all.length === 1 ? all : all.slice(0, -1)).filter(
    (line) => !/^\s*(#|$)/.test(line),
  );
  if (lines.length <= 1 && named) return named;

  const anyLine = (pattern: RegExp): boolean =>
    lines.some((line) => pattern.test(line.slice(0, CHARACTERS_MATCHED)));
  // TriG holds all of Turtle, so it is the safe choice unless the name promises the smaller one.
  const turtle = named === 'Turtle' && !anyLine(NAMED_GRAPH) ? 'Turtle' : 'TriG';
  const quads = lines.map(quadOf).filter((quad) => quad !== undefined);
  const byLine = quads.some(({ graph }) => graph) || named === 'N-Quads' ? 'N-Quads' : 'N-Triples';
  const namedByLine = named === 'N-Triples' || named === 'N-Quads';
  if (anyLine(DIRECTIVE)) return turtle;
  if (namedByLine && quads.length > 0) return byLine;
  if (quads.length === lines.length) return named && byLine === 'N-Triples' ? turtle : byLine;
  if (await isTriG(head, whole)) return turtle;
  if (named) return named;
  if (quads.length > 0 && 2 * quads.length >= lines.length) return byLine;
  return STARTS_LIKE_TURTLE.test(lines[0]) ? turtle : undefined;
}
