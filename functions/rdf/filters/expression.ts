// Conditions joined by and, or and not, as `--where` and `--sitelink` take them.
import { excerpt } from '../../../shared/base/wording.ts';

export type Test<Subject> = (subject: Subject) => boolean;

/** A mistake in an expression. */
export class Unreadable extends Error {}

const MAX_DEPTH = 100;
const MARKS: Record<string, string> = {
  '&': 'and',
  '&&': 'and',
  '|': 'or',
  '||': 'or',
  '~': 'not',
  '!': 'not',
};
/** A condition may have spaces inside quotes, and around its `=` and its commas. */
const TOKEN = /[()~]|!(?!=)|&&?|\|\|?|(?:"[^"]*"|'[^']*'|\s*(?:!=|[=,])\s*|[^\s()&|])+/g;

/** `and` binds more tightly than `or`. `conditionOf` reads what stands between them, and may throw an `Unreadable`. */
export function parseExpression<Subject>(
  text: string,
  conditionOf: (text: string) => Test<Subject>,
): Test<Subject> {
  const tokens: string[] = text.trim().match(TOKEN) ?? [];
  let at = 0;
  const wordAt = (): string | undefined =>
    Object.hasOwn(MARKS, tokens[at]) ? MARKS[tokens[at]] : tokens[at]?.toLowerCase();
  const unexpected = (wanted: string): Unreadable =>
    new Unreadable(`expected ${wanted}, and found ${at < tokens.length ? excerpt(tokens[at]) : 'the end'}`);

  function operand(depth: number): Test<Subject> {
    const word = wordAt();
    if (depth > MAX_DEPTH) throw new Unreadable(`it nests deeper than the limit of ${MAX_DEPTH}`);
    if (word === undefined || [')', 'and', 'or'].includes(word)) throw unexpected('a condition');
    const token = tokens[at++];
    if (word === 'not') {
      const inner = operand(depth + 1);
      return (subject) => !inner(subject);
    }
    if (word !== '(') return conditionOf(token);
    const inner = alternatives(depth + 1);
    if (wordAt() !== ')') throw unexpected('and, or, or ")"');
    at++;
    return inner;
  }

  function alternatives(depth: number): Test<Subject> {
    const groups = [[operand(depth)]];
    const marks = new Set<string>();
    for (let word = wordAt(); word === 'and' || word === 'or'; word = wordAt()) {
      marks.add(tokens[at++]);
      if (word === 'or') groups.push([]);
      groups[groups.length - 1].push(operand(depth));
    }
    // wikibase-dump-filter binds | more tightly than &, and nearly everything else the other way round.
    if (marks.has('&') && marks.has('|'))
      throw new Unreadable('& and | together need parentheses, as in "a & (b | c)"');
    return (subject) => groups.some((group) => group.every((test) => test(subject)));
  }

  const test = alternatives(0);
  if (at < tokens.length) throw unexpected('and or or');
  return test;
}
