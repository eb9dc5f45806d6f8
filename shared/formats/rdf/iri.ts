/** What N-Triples forbids between the angle brackets, as the inside of a character class. */
export const NOT_IN_IRI = String.raw`\x00-\x20<>"{}|^\x60\\`;
export const SCHEME = '[A-Za-z][A-Za-z0-9+.-]*:';

const VALID = new RegExp(`^${SCHEME}[^${NOT_IN_IRI}]*$`);
const ABSOLUTE = new RegExp(`^${SCHEME}`);
const FORBIDDEN = new RegExp(`[${NOT_IN_IRI}]`, 'g');
const PARTS = new RegExp(`^(${SCHEME})?(//[^/?#]*)?([^?#]*)(\\?[^#]*)?(#.*)?$`, 's');
/** A reference that only needs the base's folder in front. */
const PLAIN_PATH = /^[^/?#.:](?:[^.:]|\.(?<!\/\.))*$/;
// A regular expression with a repeated group keeps a stack as long as its input.
const LONGEST_PLAIN_PATH = 2000;

/** Whether an IRI is absolute and can stand in N-Triples as it is. */
export const isValidIri = (iri: string): boolean => VALID.test(iri);

export const isAbsoluteIri = (iri: string): boolean => ABSOLUTE.test(iri);

/**
 * What a careless writer leaves in an IRI that is clearly meant as one, as a pattern: a quote, a bar, a caret, a backtick,
 * or a space between two words. A space at the edge of a name may be no part of it, and the W3C's tests refuse it.
 */
export const SLIP = String.raw`["|^\x60]|(?<=[^\s</#]) +(?=[^\s>])`;

/** Percent-encodes spaces, control characters and the others that no IRI may hold. */
export function encodeIri(iri: string): string {
  return iri.replace(FORBIDDEN, (character) => encodeURIComponent(character));
}

function removeDotSegments(path: string): string {
  const kept: string[] = [];
  const segments = path.split('/');
  const root = path.startsWith('/') ? 1 : 0;
  for (const [i, segment] of segments.entries()) {
    if (segment === '..' && kept.length > root) kept.pop();
    if (segment !== '.' && segment !== '..') kept.push(segment);
    else if (i === segments.length - 1) kept.push('');
  }
  return kept.join('/');
}

function splitBase(iri: string) {
  const [, scheme = '', authority = '', path, query = ''] = PARTS.exec(iri) as RegExpExecArray;
  const folder = authority && !path ? '/' : path.slice(0, path.lastIndexOf('/') + 1);
  const plainFolder = scheme + authority + removeDotSegments(folder);
  return { iri, scheme, authority, path, query, folder, plainFolder };
}

/** A document resolves nearly all of its references against one base. */
let lastBase = splitBase('');

/** Resolves a reference by RFC 3986, section 5.2. An absolute IRI stays as it is written, as RDF requires. */
export function resolveIri(reference: string, baseIri: string): string {
  if (lastBase.iri !== baseIri) lastBase = splitBase(baseIri);
  const base = lastBase;
  if (reference.length < LONGEST_PLAIN_PATH && PLAIN_PATH.test(reference))
    return base.plainFolder + reference;
  const [, scheme, authority, path, query = '', fragment = ''] = PARTS.exec(reference) as RegExpExecArray;
  if (scheme) return reference;
  if (authority) return base.scheme + authority + removeDotSegments(path) + query + fragment;
  const origin = base.scheme + base.authority;
  if (!path) return origin + base.path + (query || base.query) + fragment;
  return origin + removeDotSegments(path.startsWith('/') ? path : base.folder + path) + query + fragment;
}
