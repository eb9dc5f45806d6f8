import { InputError } from '../../base/errors.ts';
import { excerpt } from '../../base/wording.ts';
import { readHead } from '../../codecs/window.ts';
import type { FileInfo } from '../../storage/store.ts';
import { childOf, fieldOf, parseElement } from './any-layout.ts';
import { elementEnd, INCOMPLETE, LESS_THAN, type Markup, markupAt, skipSpace } from './markup.ts';
import { Malformed } from './revision.ts';

/** What a dump says of its wiki. A bare `<mediawiki>` says nothing. */
export interface SiteInfo {
  name: string | null;
  database: string | null;
  /** The URL of the main page. */
  base: string | null;
  /** Whether titles may start with a lower-case letter. */
  caseSensitive: boolean;
  namespaces: { key: number; name: string }[];
}

const HEAD_BYTES = 64 << 10;

/** The next tag, past white space, comments and declarations. Undefined at anything else. */
function nextTag(head: Buffer, from: number): (Markup & { start: number }) | undefined {
  for (let start = skipSpace(head, from); head[start] === LESS_THAN; ) {
    const markup = markupAt(head, start);
    if (markup.end === INCOMPLETE) break;
    if (markup.kind !== 'other') return { ...markup, start };
    start = skipSpace(head, markup.end);
  }
  return undefined;
}

function describeStranger(head: Buffer, root: Markup | undefined): string {
  const start = head.toString('utf8', 0, 200).trim();
  if (start === '') return 'it is empty';
  if (root?.name.toLowerCase() === 'html')
    return 'it is an HTML page, perhaps an error page saved by a failed download';
  if (root) return `its root element is <${root.name}>`;
  if (/^[[{]/.test(start)) return "it is JSON, and Wikidata's JSON dumps have no history. Fetch an XML dump";
  return `it starts with ${excerpt(start, 20)}`;
}

/** Reads a dump's header, and refuses a file that is no MediaWiki dump. */
export async function readSiteInfo(file: FileInfo): Promise<SiteInfo> {
  const head = await readHead(file, HEAD_BYTES, '<mediawiki>');
  const refuse = (cause: string): InputError =>
    new InputError(`${file.location}, byte 0: not a MediaWiki XML dump: ${cause}.`, {
      file: file.location,
      offset: 0,
    });
  try {
    const root = nextTag(head, 0);
    if (root?.name !== 'mediawiki') throw refuse(describeStranger(head, root));
    const first = nextTag(head, root.end);
    const end = first?.name === 'siteinfo' ? elementEnd(head, first.start) : INCOMPLETE;
    const site = end === INCOMPLETE ? undefined : parseElement(head.subarray(first?.start, end));
    const namespaces = childOf(site, 'namespaces')?.children ?? [];
    return {
      name: fieldOf(site, 'sitename'),
      database: fieldOf(site, 'dbname'),
      base: fieldOf(site, 'base'),
      caseSensitive: fieldOf(site, 'case') === 'case-sensitive',
      namespaces: namespaces.map(({ attributes, text }) => ({
        key: Number(attributes.key),
        name: text.trim(),
      })),
    };
  } catch (error) {
    throw error instanceof Malformed ? refuse(`its header ${error.message}`) : error;
  }
}
