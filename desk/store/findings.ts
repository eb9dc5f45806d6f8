// What the desk keeps of an edit to show it, filter it and tell whether it is still there.
import { type Change, isTerm } from '../../shared/formats/wikibase/change.ts';
import { labelLanguageOf } from '../../shared/formats/wikibase/languages.ts';
import type { Passage } from '../protocol.ts';
import type { Database } from './database.ts';

/** Short quotations by which a passage is recognised in a later text. */
export interface Probes {
  /** In the new text and not the old, and the other way round. */
  added: string[];
  removed: string[];
  /** Whether it took much more than it gave, so that it harms until that is back. */
  isLoss: boolean;
}

export interface TextChanges {
  passages: (Passage & { probes: Probes })[];
  /** Of the old text. */
  hash: string;
}

export type Findings = { reasons: string[]; unlisted: number } & ({ changes: Change[] } | TextChanges);

const SEARCHED_CHARACTERS = 800;
const SEARCHED_PER_VALUE = 200;

export const folded = (text: string): string => text.normalize('NFKC').toLowerCase();

/** Null for an edit that the wiki has hidden since. */
export function findingsOf(db: Database, id: number): Findings | null {
  return JSON.parse(db.value<string>('SELECT json FROM findings WHERE id = ?', id) ?? 'null');
}

const languageOfSite = (site: string): string =>
  labelLanguageOf(site.replace(/wik(i[a-z]*|tionary)$/, '').replaceAll('_', '-'));

function facetsOfChange(change: Change): string[] {
  const { part, key, snakProperty } = change;
  const isOfSite = part === 'sitelink' || part === 'badge';
  const language = key && (isOfSite ? languageOfSite(key) : isTerm(change) && key);
  const properties = [key, snakProperty].filter((id) => id && /^P\d+$/.test(id));
  return [
    `part:${part}`,
    // Whoever reads German is offered Swiss German too.
    ...(language ? [`language:${language}`, `language:${language.split('-')[0]}`] : []),
    ...properties.map((id) => `property:${id}`),
  ];
}

export function facetsOf(findings: Findings): string {
  return 'changes' in findings
    ? folded(` ${[...new Set(findings.changes.flatMap(facetsOfChange))].join(' ')} `)
    : '';
}

/** Every part stands between spaces, so that an id can be matched whole. */
export function wordsOf(names: (string | null | undefined)[], comment: string, findings: Findings): string {
  const changed =
    'changes' in findings
      ? findings.changes.flatMap(({ key, oldValue, newValue }) => [newValue, oldValue, key])
      : findings.passages.flatMap(({ before, after }) =>
          [after, before].map((side) => side?.words.filter((_, i) => i % 2).join(' ')),
        );
  const [first, ...rest] = changed;
  const parts = [...names, first, comment.replace(/^\/\* wb.*?\*\//, ''), ...rest];
  const clipped = new Set(parts.flatMap((part) => part?.slice(0, SEARCHED_PER_VALUE).trim() || []));
  return folded(` ${[...clipped].join(' ').slice(0, SEARCHED_CHARACTERS)} `).replace(/\s+/g, ' ');
}

/** `P31` for the page `Property:P31`. */
export const entityIdOf = (title: string): string => title.slice(title.lastIndexOf(':') + 1);
