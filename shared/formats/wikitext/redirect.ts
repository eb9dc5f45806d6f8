import { TRANSLATED_KEYWORDS } from './redirect-keywords.ts';
import type { Titles } from './titles.ts';

/** The start of a text that reads like a redirect. So does the first item of many a numbered list. */
export interface Redirect {
  /** `null` if it leads to no article. */
  target: string | null;
  keyword: string;
  /** Whether the keyword is certain to work on this wiki. */
  certain: boolean;
}

const START = /^\s*([#＃][^\s:[\]]{1,40})\s*(?::\s*)?\[\[([^[\]|\n]*)(?:\|[^\n]{0,1000}?)?\]\]/;

/** The Turkish "İ" has a dot of its own in lower case. */
const folded = (keyword: string): string => keyword.toLowerCase().replace(/^[#＃]|\u0307/g, '');

/** Whether a keyword makes a redirect in some language. */
export const isTranslated = (keyword: string): boolean => TRANSLATED_KEYWORDS.has(keyword);

/** As in MediaWiki, not even a comment may stand before the keyword. */
export function redirectOf(source: string, titles: Titles): Redirect | undefined {
  const [, first, written] = START.exec(source) ?? [];
  const page = written === undefined ? null : titles.pageOf(written);
  if (!page) return undefined;
  const keyword = folded(first);
  const own = titles.settings.redirectKeywords?.map(folded);
  const certain = (own ?? ['redirect']).includes(keyword);
  return own && !certain ? undefined : { target: page.isArticle ? page.title : null, keyword, certain };
}
