import { pathToFileURL } from 'node:url';
import { InputError } from '../../base/errors.ts';
import { excerpt, formatBytes, formatCount } from '../../base/wording.ts';
import { type ByteWindow, readHead } from '../../codecs/window.ts';
import type { FileInfo } from '../../storage/store.ts';
import type { Selection } from './entities/selection.ts';
import { encodeIri } from './iri.ts';
import { readNQuads } from './nquads.ts';
import { Fault, type Listener, OtherFormat, type RdfSource } from './source.ts';
import { isXml, refuseOtherFormats, tellJsonSyntax, tellTextSyntax } from './syntax.ts';
import type { Quad } from './terms.ts';
import { readXmlRecords } from './xml/records.ts';

type Description = Pick<RdfSource, 'syntax' | 'xml' | 'byLine' | 'bracketed'>;

const HEAD_BYTES = 128 << 10;
const MAX_PROLOG_BYTES = 2 << 20;
const COMPRESSED = /\.(gz|bz2|7z|zst)$/i;

/** A file's address, less its compression's extension, so that packing it changes no IRI. */
function addressOf({ location }: FileInfo): string {
  const url = /^\w+:\/\//.test(location) ? encodeIri(location) : pathToFileURL(location).href;
  return url.replace(/[?#].*/, '').replace(COMPRESSED, '');
}

async function describeXml(
  file: FileInfo,
  head: Buffer,
  base: string,
  extension: string,
): Promise<Description> {
  const { readXmlHeader } = await import('./xml/header.ts');
  let bytes = head;
  try {
    let header = readXmlHeader(bytes, base, extension);
    if (!header && head.length === HEAD_BYTES) {
      bytes = await readHead(file, MAX_PROLOG_BYTES);
      header = readXmlHeader(bytes, base, extension);
    }
    if (header) return header;
    throw bytes.length < MAX_PROLOG_BYTES
      ? new Fault(
          "the file ends before its root's start tag does. It looks cut short: fetch it again.",
          bytes.length,
        )
      : new Fault(`the XML prolog is longer than the limit of ${formatBytes(MAX_PROLOG_BYTES)}.`);
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    const line = bytes.toString('latin1', 0, error.index).split(/\r\n?|\n/).length;
    const place = { file: file.location, offset: error.index };
    throw new InputError(`${file.location}, line ${formatCount(line)}: ${error.message}`, place);
  }
}

async function describe(file: FileInfo, base: string): Promise<Description> {
  const head = await readHead(file, HEAD_BYTES);
  const text = head.toString();
  const extension = addressOf(file).replace(/.*\./, '').toLowerCase();
  const json = tellJsonSyntax(text, extension);
  if (json) return json;
  refuseOtherFormats(text);
  if (isXml(text)) return describeXml(file, head, base, extension);
  const syntax = await tellTextSyntax(text, head.length < HEAD_BYTES, extension);
  if (!syntax)
    throw new OtherFormat(`is in no RDF syntax that Winnower reads: it starts with ${excerpt(text)}.`);
  return { syntax };
}

/**
 * Tells a file's syntax and reads its header, or throws an `InputError` that says what the file is instead.
 * `index` is the file's place among the inputs.
 */
export async function describeRdf(
  file: FileInfo,
  index: number | string,
  base = addressOf(file),
): Promise<RdfSource> {
  try {
    return { ...(await describe(file, base)), base, blankScope: `f${index}` };
  } catch (error) {
    if (!(error instanceof OtherFormat)) throw error;
    throw new InputError(`${file.location} ${error.message}`, { file: file.location });
  }
}

/** Whether a file may be read in several partitions. In Turtle and TriG, prefixes can change anywhere. */
export function canCut({ syntax, xml, byLine }: RdfSource): boolean {
  return xml ? xml.rootTag !== undefined : (byLine ?? (syntax === 'N-Triples' || syntax === 'N-Quads'));
}

/**
 * The quads of a partition in batches, in the order of the file. A term may be a slice of the text around it:
 * see `detached`. In a partition of TriX after the first, a quad's graph may be `INHERITED_GRAPH`.
 */
export async function* readQuads(
  window: ByteWindow,
  source: RdfSource,
  listener: Listener,
  { wants, contexts = [] }: { wants?: Selection; contexts?: FileInfo[] } = {},
): AsyncGenerator<Quad[]> {
  if (source.xml) yield* readXmlRecords(window, source, source.xml, listener);
  else if (source.syntax === 'JSON-LD')
    yield* (await import('./json-ld.ts')).readJsonLd(window, source, listener, contexts);
  else if (source.syntax === 'Wikibase JSON')
    yield* (await import('./entities/truthy.ts')).readTruthyTriples(window, source, listener, wants);
  else if (canCut(source)) yield* readNQuads(window, source, listener);
  else yield* (await import('./turtle.ts')).readTurtle(window, source, listener);
}
