import { canonicalJson, dig, entriesOf, isContainer, membersOf } from './json.ts';
import { readSnak, type Snak } from './values.ts';

/** What a statement means, in whichever layout it came. */
export interface Statement extends Snak {
  id: string | null;
  rank: string;
  qualifiers: Snak[];
  /** Each as `P248=Q36578; P813=+2021-04-01T00:00:00Z/11`. */
  references: string[];
}

/** Until 2014 a rank was its place in this list. */
export const RANKS = ['deprecated', 'normal', 'preferred'];

export function rankOf(statement: unknown): string {
  const rank = dig(statement, 'rank') ?? 'normal';
  return typeof rank === 'string' ? rank : (typeof rank === 'number' && RANKS[rank]) || canonicalJson(rank);
}

/** Snaks stand by property, and until 2014 stood in one list. */
function snaksIn(snaks: unknown): Snak[] {
  if (Array.isArray(snaks)) return snaks.map((snak) => readSnak(snak));
  const read: Snak[] = [];
  if (snaks === undefined) return read;
  for (const [property, list] of entriesOf(snaks))
    for (const snak of membersOf(list)) read.push(readSnak(snak, property));
  return read;
}

function readReference(reference: unknown): string {
  const snaks = Array.isArray(reference) ? reference : dig(reference, 'snaks');
  if (snaks === undefined) return canonicalJson(reference);
  return snaksIn(snaks)
    .map(({ property, value }) => `${property}=${value}`)
    .sort()
    .join('; ');
}

export function readStatement(property: string, json: unknown): Statement {
  const fields = isContainer(json) ? json : {};
  const [id, main] = [fields.id ?? fields.g, fields.mainsnak ?? fields.m];
  const isKnown = main !== undefined;
  const { type, value } = isKnown ? readSnak(main, property) : { type: null, value: canonicalJson(json) };
  return {
    property,
    type,
    value,
    id: typeof id === 'string' ? id : null,
    rank: isKnown ? rankOf(json) : 'normal',
    qualifiers: isKnown ? snaksIn(fields.qualifiers ?? fields.q) : [],
    references: isKnown ? membersOf(fields.references ?? fields.refs).map(readReference) : [],
  };
}
