// A dump's <redirect> is the wiki's own word, but only on the page as it was when the dump was made. So it decides
// for the last revision, and thereby for each earlier one with the same keyword. The rest go by their text.
import type { Page } from '../../shared/formats/mediawiki/revision.ts';
import type { SiteInfo } from '../../shared/formats/mediawiki/site-info.ts';
import { layout, type ValueOf } from '../../shared/formats/rows.ts';
import { isTranslated } from '../../shared/formats/wikitext/redirect.ts';
import type { Titles } from '../../shared/formats/wikitext/titles.ts';
import type { Revision } from './revision-run.ts';

/** The target of a redirect that leads to no article. */
export const ELSEWHERE = '';

export const redirectMark = layout.row({
  isRedirect: layout.boolean,
  /** An article or `ELSEWHERE`. Exports before 0.6 do not name it. */
  target: layout.stringOrNull,
});
type Mark = ValueOf<typeof redirectMark>;

/** Wikimedia's wikis in other languages than English, such as "dewiki" and "zh_yuewiktionary". */
const TRANSLATED_WIKI = /^(?!enwik)[a-z]{2,3}(?:_[a-z_]+)?wik/;

/**
 * `null` where the lack of a mark says nothing against a translated keyword. Old exports and files that no wiki
 * wrote mark no redirects, and on a wiki in another language such a page is more likely an export that ends early.
 */
export function markOf({ redirect, namespace }: Page, { database }: SiteInfo, titles: Titles): Mark | null {
  if (redirect === undefined) {
    const isDenied = !Number.isNaN(namespace) && database !== null && !TRANSLATED_WIKI.test(database);
    return isDenied ? { isRedirect: false, target: null } : null;
  }
  if (redirect === '') return { isRedirect: true, target: null };
  return {
    isRedirect: true,
    target: titles.pageOf(redirect)?.isArticle ? redirect.split('#', 1)[0] : ELSEWHERE,
  };
}

/** Whether the mark can be of this revision. An export of a part of a history has the mark of a later one. */
function fits({ redirect, pieces }: Revision, target: string): boolean {
  if (!redirect) return (pieces ?? []).every(({ targets }) => targets.every((linked) => linked === target));
  // Languages differ in their capitals, and the text may name a namespace by an alias that is not known.
  const rest = (title: string | null): string => title?.slice(1) ?? '';
  return !redirect.certain || target === ELSEWHERE || rest(redirect.target) === rest(target);
}

/** Where each revision of a page redirects to: an article, `ELSEWHERE`, or `null` if it is no redirect. */
export function redirectsOf(revisions: Revision[], mark: Mark | null): (string | null)[] {
  const last = revisions.at(-1);
  const marked = last && mark && mark.target !== null && fits(last, mark.target) ? mark.target : null;
  return revisions.map((revision) => {
    const { redirect } = revision;
    if (!redirect) return revision === last ? marked : null;
    const isLikeLast = redirect.keyword === last?.redirect?.keyword;
    if (!redirect.certain && !(mark && isLikeLast ? mark.isRedirect : isTranslated(redirect.keyword)))
      return null;
    return (redirect.target === last?.redirect?.target ? marked : null) ?? redirect.target ?? ELSEWHERE;
  });
}
