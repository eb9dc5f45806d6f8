// What an edit changed, with what the rest of the entity says of it. Only `extract` has the texts to tell.
import { layout, passedOn } from '../../../shared/formats/rows.ts';
import { type Change, changeLayout, isTerm } from '../../../shared/formats/wikibase/change.ts';
import { compareParts } from '../../../shared/formats/wikibase/diff.ts';
import type { Parts } from '../../../shared/formats/wikibase/parts.ts';
import type { Comparison } from '../../../shared/formats/wikibase/scan.ts';
import { readStatement, type Statement } from '../../../shared/formats/wikibase/statement.ts';
import { type Echo, Terms } from './terms.ts';

/** The statement that the main change is in, as it was before unless it is new. */
export interface Host {
  /** Of the value that changed. */
  type: string | null;
  rank: string;
  references: number;
  qualifiers: number;
  /** The statements that its property has after the edit. */
  siblings: number;
  /** Its main value, where only its rank, qualifiers or references changed. It tells a reader which one is meant. */
  value: string | null;
}

export interface Diff {
  /** The revision that this one was compared with. */
  parentId: number;
  changes: Change[];
  host: Host | null;
  /** Of the main change's values, where it is a term's. */
  oldEcho: Echo | null;
  newEcho: Echo | null;
}

const { number, string, stringOrNull, list, orNull, row } = layout;
const echo = orNull(row<Echo>({ knownWords: number, repeats: number }));

/** Users have stored this layout, so it never changes. */
export const diffLayout = row<Diff>({
  parentId: number,
  changes: passedOn(list(changeLayout)),
  host: orNull(
    row<Host>({
      type: stringOrNull,
      rank: string,
      references: number,
      qualifiers: number,
      siblings: number,
      value: stringOrNull,
    }),
  ),
  oldEcho: echo,
  newEcho: echo,
});

const LESSER_PARTS = new Set(['badge', 'rank', 'qualifier', 'reference']);
const ACTION_ORDER = { change: 0, remove: 1, add: 2 };

/** The change that says most about an edit: a term or statement before its details, and a loss before a gain. */
export function mainChange(changes: Change[]): Change | undefined {
  const orderOf = ({ part, action }: Change): number =>
    (LESSER_PARTS.has(part) ? 3 : 0) + ACTION_ORDER[action];
  let main: Change | undefined;
  for (const change of changes) if (!main || orderOf(change) < orderOf(main)) main = change;
  return main;
}

const LONGEST_TEXT = 250;
/** An item's id, a date, an amount, coordinates or a special value, as against words that someone typed. */
const NOT_TYPED = /^(?:[QPL]\d+$|[+@-]-?\d|somevalue$|novalue$)/;

export const isTyped = (change: Change, value: string): boolean =>
  isTerm(change) || ((change.part === 'statement' || change.part === 'qualifier') && !NOT_TYPED.test(value));

/** The start of the words that an edit added, in terms and as values. */
export function addedText(changes: Change[]): string {
  let text = '';
  for (const change of changes) {
    if (text.length >= LONGEST_TEXT) break;
    if (change.newValue !== null && isTyped(change, change.newValue))
      text += `${text && ' '}${change.newValue}`;
  }
  return text.slice(0, LONGEST_TEXT);
}

function statementIn({ claims }: Parts, { key, statementId }: Change): Statement | undefined {
  for (const [property, json] of claims) {
    const statement = property === key ? readStatement(property, json) : undefined;
    if (statement?.id === statementId) return statement;
  }
  return undefined;
}

function hostOf(main: Change, { before, after, entity }: Comparison): Host | null {
  if (main.statementId === null || main.key === null) return null;
  const [old, now] = [statementIn(before, main), statementIn(after, main)];
  const statement = old ?? now;
  if (!statement) return null;
  const qualifiers = [...(now?.qualifiers ?? []), ...(old?.qualifiers ?? [])];
  const snak = qualifiers.find(({ property }) => property === main.snakProperty);
  return {
    type: main.part === 'qualifier' ? (snak?.type ?? null) : (now?.type ?? statement.type),
    rank: statement.rank,
    references: statement.references.length,
    qualifiers: statement.qualifiers.length,
    siblings: entity.statementCount(main.key),
    value: main.part === 'statement' ? null : statement.value,
  };
}

/** An edit of more terms than this is a tool's, and looking each up would take longer than all else. */
const MOST_CHANGES_LOOKED_UP = 8;

/** Compares the revisions of one entity, each with the one before. */
export class Differ {
  /** Of the latest revision, once an edit has needed them. */
  private terms: Terms | undefined;

  next(parentId: number, comparison: Comparison): Diff {
    const changes = compareParts(comparison.before, comparison.after);
    const main = mainChange(changes);
    const diff: Diff = {
      parentId,
      changes,
      host: main ? hostOf(main, comparison) : null,
      oldEcho: null,
      newEcho: null,
    };
    if (main && isTerm(main) && changes.length <= MOST_CHANGES_LOOKED_UP) {
      this.terms ??= new Terms(comparison.earlierTerms());
      diff.oldEcho = this.terms.echoOf(main, main.oldValue);
      diff.newEcho = this.terms.echoOf(main, main.newValue);
    }
    this.terms?.update(comparison.before, comparison.after);
    return diff;
  }
}
