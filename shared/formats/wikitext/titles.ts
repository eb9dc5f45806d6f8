import { decodeHTMLStrict } from 'entities/decode';
import { interwikiPrefixes } from './interwiki.ts';
import type { WikiSettings } from './settings.ts';

/** What a dump's `<siteinfo>` says about titles. */
export interface Naming {
  database?: string | null;
  base?: string | null;
  caseSensitive: boolean;
  namespaces: { key?: number; name: string }[];
}

/** These work on every wiki, whatever its language, and a dump lists only the local names. */
const CANONICAL_NAMESPACES = ['user', 'project', 'file', 'image', 'mediawiki', 'template', 'help', 'category']
  .flatMap((name) => [name, `${name} talk`])
  .concat('media', 'special', 'talk');

/** Each of Wikimedia's projects, in every language, has its English name and this short one as aliases. */
const PROJECTS = {
  wikibooks: 'wb',
  wikinews: 'wn',
  wikiquote: 'wq',
  wikisource: 'ws',
  wikiversity: 'wv',
  wikivoyage: 'wv',
  wiktionary: 'wt',
  wikipedia: 'wp',
};
/** Wikimedia's wikis whose articles have subpages. In the other namespaces, all but files and categories do. */
const ARTICLES_WITH_SUBPAGES =
  /wikibooks|wikisource|wikiversity|\b(?:(?:incubator|mediawiki|meta|nostalgia|outreach|rm|sources)wiki|(?:de|it)wikivoyage)\b/;
const [MAIN, PROJECT, FILE, CATEGORY] = [0, 4, 6, 14];

/** Stands before a target such as "../Breads", which only its page can resolve. No title may hold it. */
export const RELATIVE = '|';

/** Tells a file under an alias that the dump does not list, such as "Bild:" or "Εικόνα:". */
const MEDIA_FILE = /^[^:]+:.*\.(?:jpe?g|png|gif|svg|tiff?|webp|og[agv]|webm|midi?|wav|mp3|flac|pdf|djvu)$/i;
const ILLEGAL = /[[\]{}<>|\p{Cc}\ufffd]|^:|(?:^|\/)\.\.?(?:\/|$)|~~~|%[\da-fA-F]{2}|&[a-zA-Z\d\P{ASCII}]+;/u;
const URL_START =
  /^ *(?:(?:(?:ftps?|git|gopher|https?|ircs?|mms|nntp|redis|sftp|ssh|svn|telnet|worldwind):)?\/\/|(?:bitcoin|geo|magnet|mailto|matrix|news|sips?|sms|tel|urn|xmpp):)/i;
/** Braces may be a template, which is expanded before links are read. */
const ILLEGAL_SECTION = /#[^#<>\p{Cc}]*[<>\p{Cc}]/u;
const STEPS_UP = /^(?:\.\.\/)*/;
const SPACES = /[\p{Zs}_\u180e\u2028\u2029]+/gu;
const DIRECTION_MARKS = /[\u200e\u200f\u202a-\u202e]/g;
const GEORGIAN = /[\u10d0-\u10ff]/;
const MAX_TITLE_BYTES = 255;

function decodePercents(text: string): string {
  return text.replace(/(?:%[\da-f]{2})+/gi, (run) => Buffer.from(run.replaceAll('%', ''), 'hex').toString());
}

/** Wikimedia's wikis leave a letter alone if its capital is two letters ("ß"), and Georgian has no title case. */
function capitalised(title: string): string {
  const [first] = title;
  const capital = first.toUpperCase();
  return capital.length !== first.length || GEORGIAN.test(first)
    ? title
    : capital + title.slice(first.length);
}

/** With references decoded, spaces made plain, and no section. */
function tidied(written: string): string {
  const decoded = /[%&]/.test(written) ? decodeHTMLStrict(decodePercents(written)) : written;
  const [page] = decoded.normalize().split('#', 1);
  return page.replace(DIRECTION_MARKS, '').replace(SPACES, ' ').replace(/^ | $/g, '');
}

const isLegal = (title: string): boolean =>
  title !== '' && Buffer.byteLength(title) <= MAX_TITLE_BYTES && !ILLEGAL.test(title);

/** One wiki's rules for titles. What its settings do not say is taken to be as on Wikimedia's wikis. */
export class Titles {
  private readonly namespaces: Set<string>;
  private readonly otherWikis: Set<string>;
  /** Prefixes that add nothing to a title. */
  private readonly ownPrefixes: Set<string>;
  private readonly caseSensitive: boolean;
  /** Whatever may tell which project the wiki is of. */
  private readonly clues: string;

  constructor(
    naming: Naming,
    readonly settings: WikiSettings = {},
  ) {
    const { namespaces = [], aliases, interwikis } = settings;
    const project = naming.namespaces.find(({ key }) => key === PROJECT)?.name;
    const host = /\/\/([^/]+)/.exec(naming.base ?? '')?.[1];
    this.clues = [naming.database, host, project].join(' ').toLowerCase();
    const usualAliases = Object.entries(PROJECTS).flatMap(([name, short]) =>
      this.clues.includes(name) ? [name, `${name} talk`, short] : [],
    );
    const names = [
      ...CANONICAL_NAMESPACES,
      ...naming.namespaces.map(({ name }) => name),
      ...namespaces.flatMap((namespace) => namespace.names),
      ...(aliases?.flatMap(({ key, name }) => (key === MAIN ? [] : name)) ?? ['wp', 'wt', ...usualAliases]),
    ];
    const setOf = (all: string[]): Set<string> =>
      new Set(all.flatMap((name) => tidied(name).toLowerCase() || []));
    this.namespaces = setOf(names);
    this.otherWikis = setOf(interwikis?.map(({ prefix }) => prefix) ?? interwikiPrefixes());
    this.ownPrefixes = setOf([
      ...(interwikis ?? []).flatMap(({ prefix, isOwn }) => (isOwn ? prefix : [])),
      ...(aliases ?? []).flatMap(({ key, name }) => (key === MAIN ? name : [])),
    ]);
    this.caseSensitive = namespaces.find(({ key }) => key === MAIN)?.caseSensitive ?? naming.caseSensitive;
  }

  /** Whether a page's own title lies in the main namespace. */
  isArticle(title: string): boolean {
    return !this.namespaces.has(prefixOf(title));
  }

  /** Whether the pages of a namespace read "/" and "../" at the start of a link as steps from themselves. */
  hasSubpages(namespace: number): boolean {
    const usual =
      namespace === MAIN
        ? ARTICLES_WITH_SUBPAGES.test(this.clues)
        : namespace !== FILE && namespace !== CATEGORY;
    return this.settings.namespaces?.find(({ key }) => key === namespace)?.hasSubpages ?? usual;
  }

  /** The page that some text names, on this wiki or another, or `null` if it is no title. */
  pageOf(written: string): { title: string; isArticle: boolean } | null {
    let title = tidied(written).replace(/^: ?/, '');
    if (!isLegal(title)) return null;
    while (this.isArticle(title) && this.ownPrefixes.has(prefixOf(title)))
      title = title.replace(/^[^:]*: ?/, '');
    const isFile = !this.settings.aliases && MEDIA_FILE.test(title);
    if (title === '' || isFile || !this.isArticle(title) || this.otherWikis.has(prefixOf(title)))
      return { title, isArticle: false };
    return { title: this.caseSensitive ? title : capitalised(title), isArticle: true };
  }

  /** The article that a link's target names, or `null` if it names none. See also `RELATIVE`. */
  articleOf(written: string): string | null {
    if (URL_START.test(written) || ILLEGAL_SECTION.test(written)) return null;
    if (/^ *\//.test(written) || (/^ *\.\.\//.test(written) && this.hasSubpages(MAIN)))
      return RELATIVE + written.split('#', 1)[0].trim();
    const page = this.pageOf(written);
    return page?.isArticle ? page.title : null;
  }
}

/** The article that a `RELATIVE` target names on a page, or `null` if it names none. */
export function resolveRelative(
  target: string,
  page: { title: string; isArticle: boolean; hasSubpages: boolean },
): string | null {
  const path = target.slice(RELATIVE.length);
  const legal = (written: string): string | null => [tidied(written)].find(isLegal) ?? null;
  if (!page.hasSubpages) return legal(path);
  const up = (STEPS_UP.exec(path)?.[0].length ?? 0) / '../'.length;
  const steps = page.title.split('/');
  if (!page.isArticle || up >= steps.length) return null;
  const below = path
    .slice(up === 0 ? 1 : 3 * up)
    .replace(/(?<!\/)\/+$/, '')
    .trim();
  return legal([...steps.slice(0, steps.length - up), ...(below || up === 0 ? [below] : [])].join('/'));
}

function prefixOf(title: string): string {
  const colon = title.indexOf(':');
  return colon < 0 ? '' : title.slice(0, colon).trimEnd().toLowerCase();
}
