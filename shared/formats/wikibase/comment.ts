// Wikibase writes a comment as `/* action-subaction:count|param|param… */ tail`.
import { remembering } from '../../base/remembering.ts';

/** The parts of a comment. What it lacks is `null`. */
export interface EditComment {
  action: string | null;
  subaction: string | null;
  /** As Wikimedia writes it, such as `pt-br`. For a sitelink, the site's. */
  locale: string | null;
  site: string | null;
  /** Of the values in the tail. */
  count: number;
  /** What stands between the bars, after the count. */
  parameters: readonly string[];
  /** The whole comment when there is no action. */
  tail: string;
  property: string | null;
  itemValue: string | null;
  /** Without a tool's own summary, as far as the comment alone shows where that starts. */
  literalValue: string | null;
}

export type ContentType = 'text' | 'statement' | 'sitelink' | 'other';

const HEAD = /^ ?([a-z]+)(?:-([a-z-]+))?(?::(.*?))? ?$/s;
const STATEMENT = /^\[\[Property:(P\d+)(?:\|[^\]]*)?\]\][:,]? ?/i;
const ITEM_VALUE = /^\[\[(Q\d+)(?:\|[^\]]*)?\]\]/i;
const SITE = /^([a-z][a-z_]{1,14}?)(?:wiki|wiktionary|wiki(?:books|news|quote|source|versity|voyage))$/;
const LOCALE = /^(?:[a-z]{2,3}|simple)(?:-[a-z0-9]{1,9})*$/;

/** A hashtag, a link or a batch's number, which a value seldom has and a tool's summary mostly does. */
const MARK_OF_TOOL = /\s(?:#\w|\(?\[(?:\[|https?:))/;
/** Words in lower case after an id, a number or a date. */
const AFTER_ID = /^((?:\S*\d\S*|\d{1,2} \p{L}+ \d{4}|\p{L}+ \d{4})), \p{Ll}/u;

/** A tool's own summary follows the value after ", ", and the value may have commas itself. */
export function withoutSummary(value: string): string {
  if (!value.includes(', ')) return value;
  const firstComma = value.indexOf(', ');
  const mark = value.slice(firstComma).search(MARK_OF_TOOL);
  const beforeMark = mark < 0 ? value : value.slice(0, value.lastIndexOf(', ', firstComma + mark));
  return (firstComma < 200 && AFTER_ID.exec(beforeMark.slice(0, firstComma + 4))?.[1]) || beforeMark;
}

/** What follows the property in a statement's comment: its value, and maybe a tool's summary. */
export const afterProperty = (tail: string): string => tail.replace(STATEMENT, '');

/** `pt-br` for `pt-br`, and `zh-yue` for the site `zh_yuewiki`. */
export function localeOf(languageOrSite: string): string | null {
  const locale = SITE.exec(languageOrSite)?.[1].replaceAll('_', '-') ?? languageOrSite;
  return LOCALE.test(locale) ? locale : null;
}

type Head = Pick<EditComment, 'action' | 'subaction' | 'locale' | 'site' | 'count' | 'parameters'>;

function parseHead(text: string): Head {
  const [, action = null, subaction = null, listed = ''] = HEAD.exec(text) ?? [];
  const [count, ...parameters] = listed.split('|');
  const [first = '', second = ''] = parameters;
  // An edit to several languages lists them second, which names a language only when there is one.
  const parameter = (first || (subaction?.startsWith('update-languages') ? second : '')).trim();
  const site = SITE.test(parameter) ? parameter : null;
  return { action, subaction, locale: localeOf(parameter), site, count: Number(count), parameters };
}

/** Millions of comments share a few hundred heads. */
const headOf = remembering(parseHead, 2000);

export function parseComment(comment: string | null): EditComment {
  const text = comment ?? '';
  const close = text.startsWith('/*') ? text.indexOf('*/', 2) : -1;
  const { action, subaction, locale, site, count, parameters } = headOf(
    close < 0 ? '' : text.slice(2, close),
  );
  const tail = (close < 0 ? text : text.slice(close + 2)).trim();

  const statement = STATEMENT.exec(tail);
  const value = statement ? tail.slice(statement[0].length) : '';
  const itemValue = ITEM_VALUE.exec(value)?.[1].toUpperCase() ?? null;
  return {
    action,
    subaction,
    locale,
    site,
    count,
    parameters,
    tail,
    property: statement?.[1].toUpperCase() ?? null,
    itemValue,
    literalValue: itemValue === null && value !== '' ? withoutSummary(value) : null,
  };
}

export function contentTypeOf({ action, subaction }: EditComment): ContentType {
  if (action === null || subaction?.includes('and-other')) return 'other';
  if (subaction?.startsWith('update-languages')) return 'text';
  if (subaction?.startsWith('update-statements')) return 'statement';
  if (/sitelink|linktitles/.test(action)) return 'sitelink';
  if (/label|description|aliases/.test(action)) return 'text';
  return /claim|qualifier|reference|statement/.test(action) ? 'statement' : 'other';
}
