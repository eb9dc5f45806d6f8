// A dump names a site by its id alone. Wikibase looks the rest up in a table, which follows these patterns.

export interface Site {
  /** With a slash at its end. */
  url: string;
  language: string;
  /** The start of the id, such as `no` for the Wikipedia in `nb`. A site for all languages has none. */
  code?: string;
}

const SHARED_SITES = new Map(
  Object.entries({
    commonswiki: 'commons.wikimedia.org',
    foundationwiki: 'foundation.wikimedia.org',
    incubatorwiki: 'incubator.wikimedia.org',
    mediawikiwiki: 'www.mediawiki.org',
    metawiki: 'meta.wikimedia.org',
    outreachwiki: 'outreach.wikimedia.org',
    sourceswiki: 'wikisource.org',
    specieswiki: 'species.wikimedia.org',
    wikidatawiki: 'www.wikidata.org',
    wikifunctionswiki: 'www.wikifunctions.org',
    wikimaniawiki: 'wikimania.wikimedia.org',
  }),
);

/** The sites whose code is not the BCP 47 tag of their language. */
const LANGUAGES = new Map(
  Object.entries({
    als: 'gsw',
    'bat-smg': 'sgs',
    bh: 'bho',
    'cbk-zam': 'cbk-x-zam',
    crh: 'crh-Latn',
    eml: 'egl',
    'fiu-vro': 'vro',
    'map-bms': 'jv-x-bms',
    no: 'nb',
    nrm: 'fr-x-nrm',
    'roa-rup': 'rup',
    'roa-tara': 'it-x-tara',
    simple: 'en-simple',
    'zh-classical': 'lzh',
    'zh-min-nan': 'nan',
    'zh-yue': 'yue',
  }),
);

const SITE_ID = /^([a-z]+(?:_[a-z]+)*?)(wiki|wiktionary|wiki(?:books|news|quote|source|versity|voyage))$/;

/** Undefined for an id that is none of Wikimedia's. */
export function siteOf(id: string): Site | undefined {
  const shared = SHARED_SITES.get(id);
  if (shared) return { url: `https://${shared}/`, language: 'en' };
  const [, start, family] = SITE_ID.exec(id) ?? [];
  if (!start) return undefined;
  const code = start === 'be_x_old' ? 'be-tarask' : start.replaceAll('_', '-');
  return {
    url: `https://${code}.${family === 'wiki' ? 'wikipedia' : family}.org/`,
    language: LANGUAGES.get(code) ?? code,
    code,
  };
}

/** As PHP's `rawurlencode`. */
export const encodeFileName = (name: string): string =>
  encodeURIComponent(Buffer.from(name).toString()).replace(
    /[!'()*]/g,
    (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`,
  );

/** As MediaWiki writes a title in an address. */
export const encodeTitle = (title: string): string =>
  encodeFileName(title.replaceAll(' ', '_')).replace(
    /%(?:3B|40|24|21|2A|28|29|2C|2F|3A)/g,
    decodeURIComponent,
  );
