import likely from 'cldr-core/supplemental/likelySubtags.json';
import { remembering } from '../../base/remembering.ts';

const LIKELY_SUBTAGS: Record<string, string> = likely.supplemental.likelySubtags;

/** Wikimedia's codes that are not the standard's. */
const STANDARD_CODES: Record<string, string> = {
  simple: 'en',
  als: 'gsw',
  sh: 'sr-Latn',
  'sr-el': 'sr-Latn',
  'zh-min-nan': 'nan-Latn',
  'zh-yue': 'yue',
  'zh-classical': 'lzh',
  'bat-smg': 'sgs',
  'fiu-vro': 'vro',
  'roa-rup': 'rup',
  'roa-tara': 'nap',
  'map-bms': 'jv',
};

/** The sites whose labels stand under another code than the site's own. */
const SITE_LANGUAGES = new Map([
  ['no', 'nb'],
  ['bh', 'bho'],
  ['be-x-old', 'be-tarask'],
  ...['simple', 'als', 'zh-min-nan', 'zh-yue', 'zh-classical', 'bat-smg', 'fiu-vro', 'roa-rup'].map(
    (site): [string, string] => [site, STANDARD_CODES[site].split('-')[0]],
  ),
]);

/** The language of the label that goes with a site's code: `nb` for the `no` of `nowiki`. */
export const labelLanguageOf = (siteCode: string): string => SITE_LANGUAGES.get(siteCode) ?? siteCode;

/** The Wikipedias in a language, the one with its own code first. */
export function wikipediasOf(language: string): string[] {
  const codes = [language];
  for (const [site, own] of SITE_LANGUAGES) if (own === language) codes.push(site);
  return codes.map((code) => `${code.replaceAll('-', '_')}wiki`);
}

/** Script codes that stand for a style or a mix of Unicode's scripts. */
const MIXED_SCRIPTS: Record<string, string[]> = {
  Hans: ['Hani'],
  Hant: ['Hani'],
  Jpan: ['Hani', 'Hira', 'Kana'],
  Kore: ['Hang', 'Hani'],
};

export interface Language {
  /** Without region or variant: `pt` for `pt-br`. */
  code: string;
  /** ISO 15924, by CLDR's data, which unlike `Intl` is the same under every version of Node. */
  script: string | null;
  /** Matches each letter that is in another script. */
  foreignLetter: RegExp | null;
}

function foreignLetterPattern(script: string): RegExp | null {
  const own = (MIXED_SCRIPTS[script] ?? [script]).map((name) => `\\p{scx=${name}}`).join('');
  try {
    return new RegExp(`[^\\P{L}${own}]`, 'gu');
  } catch {
    return null;
  }
}

export const languageOf = remembering((locale: string): Language => {
  const [code, ...subtags] = (STANDARD_CODES[locale] ?? locale).split('-');
  const named = subtags.find((subtag) => /^(latn|cyrl|arab|deva|hans|hant)$/i.test(subtag));
  const script = named
    ? named[0].toUpperCase() + named.slice(1)
    : (LIKELY_SUBTAGS[code]?.split('-')[1] ?? null);
  return { code, script, foreignLetter: script === null ? null : foreignLetterPattern(script) };
}, 10_000);
