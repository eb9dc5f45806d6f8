import { excerpt } from '../../../shared/base/wording.ts';
import type { Entity } from '../../../shared/formats/rdf/entities/dump.ts';
import { siteOf } from '../../../shared/formats/rdf/entities/sites.ts';
import { listOf, mainSnakOf, plainValueOf } from '../../../shared/formats/rdf/entities/snaks.ts';
import { parseExpression, type Test, Unreadable } from './expression.ts';

const CLAIM = /^(?:wdt:)?(P\d+)(?:\s*(!=|==?|:)\s*(.+))?$/is;
const VALUE = /"([^"]*)"|'([^']*)'|([^,\s]+)/g;
const ID = /^(?:wd:)?([QPL]\d+(?:-[FS]\d+)?)$/i;

/** Statements that lack the number of every wanted id need not be parsed. Any dump spells a number in one way. */
function sieveFor(values: string[]): (statements: Buffer) => boolean {
  if (values.length === 0 || !values.every((value) => ID.test(value))) return () => true;
  const numbers = new RegExp(`[\\s:QPL](?:${values.map((value) => /\d+/.exec(value)).join('|')})\\b`, 'i');
  return (statements) => numbers.test(statements.toString('latin1'));
}

/** `P31`, `P31=Q5,Q6` or `P31!=Q5`. A statement of any rank counts, as it does for wikibase-dump-filter. */
function claimCondition(text: string): Test<Entity> {
  const [, id, operator, list] = CLAIM.exec(text) ?? [];
  if (!id) throw new Unreadable(`${excerpt(text)} is no condition such as P31=Q5 or P569`);
  const property = id.toUpperCase();
  const values = new Set<unknown>();
  for (const [, double, single, bare] of list?.matchAll(VALUE) ?? []) {
    values.add(double ?? single ?? bare);
    if (bare) values.add(ID.exec(bare)?.[1].toUpperCase() ?? bare);
  }
  const mayHold = sieveFor([...values].map(String));
  return ({ json }) => {
    const text = json.member('claims', property);
    const statements =
      text && mayHold(text) ? listOf(JSON.parse(text.toString()), `the list of ${property}`) : [];
    if (!operator) return statements.length > 0;
    return (
      statements.some((statement) => values.has(plainValueOf(mainSnakOf(statement)))) !== (operator === '!=')
    );
  };
}

/** `enwiki`, or `enwiki,dewiki` for either. */
function sitelinkCondition(text: string): Test<Entity> {
  const sites = text
    .toLowerCase()
    .replaceAll('-', '_')
    .split(/\s*,\s*/);
  const stranger = sites.find((site) => !siteOf(site));
  if (stranger !== undefined)
    throw new Unreadable(`${excerpt(stranger)} is no site such as enwiki or dewikisource`);
  return ({ json }) => sites.some((site) => json.member('sitelinks', site));
}

export const parseWhere = (text: string): Test<Entity> => parseExpression(text, claimCondition);
export const parseSitelinks = (text: string): Test<Entity> => parseExpression(text, sitelinkCondition);
