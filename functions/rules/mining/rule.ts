import { type Layout, layout } from '../../../shared/formats/rows.ts';

/** An entity's number, or below 0 a variable. */
export type Term = number;

/** The head's subject and object, unless one is a constant. Further variables are -3, -4… */
export const X = -1;
export const Y = -2;
const FIRST_FREE = -3;

export interface Atom {
  subject: Term;
  relation: number;
  object: Term;
}

export interface Rule {
  head: Atom;
  body: Atom[];
}

export interface Supported extends Rule {
  support: number;
}

export interface Measured extends Supported {
  bodySize: number;
  pcaBodySize: number;
  /** Whether different variables stand for different entities. In AMIE's rules they need not. */
  distinct: boolean;
  /** Of a rule from a file: its cells there, which describe the base that it was mined from. */
  savedFigures: string;
}

const { number, boolean, string, list, row } = layout;
/** Shifted to be positive: a negative number would come back as a double, and slow every use of an atom. */
const term: Layout<Term> = {
  write: (out, value) => out.varint(value + 8),
  read: (from) => (from.varint() - 8) | 0,
};
const atomLayout = row<Atom>({ subject: term, relation: number, object: term });
const fields = { head: atomLayout, body: list(atomLayout), support: number };

export const supportedLayout = row<Supported>(fields);
export const measuredLayout = row<Measured>({
  ...fields,
  bodySize: number,
  pcaBodySize: number,
  distinct: boolean,
  savedFigures: string,
});

export const isVariable = (term: Term): boolean => term < 0;
export const pcaConfidence = ({ support, pcaBodySize }: Measured): number => support / pcaBodySize;

/** A confidence as if five more pairs had been wrong, which keeps two out of two from looking certain. */
export const smoothed = (support: number, pairs: number): number => support / (pairs + 5);

/** The atom that says: `from` has an edge of this predicate to `to`. */
export function atomOf(from: Term, predicate: number, to: Term): Atom {
  const relation = predicate >> 1;
  return predicate & 1 ? { subject: to, relation, object: from } : { subject: from, relation, object: to };
}

export function compareAtoms(a: Atom, b: Atom): number {
  return a.relation - b.relation || b.subject - a.subject || b.object - a.object;
}

export function compareBodies(a: Atom[], b: Atom[]): number {
  let order = a.length - b.length;
  for (let i = 0; order === 0 && i < a.length; i++) order = compareAtoms(a[i], b[i]);
  return order;
}

export function mostConfidentFirst(a: Measured, b: Measured): number {
  return (
    pcaConfidence(b) - pcaConfidence(a) ||
    b.support - a.support ||
    compareAtoms(a.head, b.head) ||
    compareBodies(a.body, b.body)
  );
}

export function keyOf(atoms: Atom[]): string {
  let key = '';
  for (const { subject, relation, object } of atoms) key += `${subject} ${relation} ${object},`;
  return key;
}

/** Each variable, once for every time that it occurs. */
function occurrences(atoms: Atom[]): Term[] {
  const terms: Term[] = [];
  for (const { subject, object } of atoms) {
    if (isVariable(subject)) terms.push(subject);
    if (isVariable(object)) terms.push(object);
  }
  return terms;
}

export function variablesOf(atoms: Atom[]): Term[] {
  return occurrences(atoms).filter((term, i, all) => all.indexOf(term) === i);
}

/** The variables that occur once. A rule with none is closed. */
export function openVariables({ head, body }: Rule): Term[] {
  return occurrences([head, ...body]).filter((term, _, all) => all.indexOf(term) === all.lastIndexOf(term));
}

export const freshVariable = (body: Atom[]): Term => Math.min(Y, ...occurrences(body)) - 1;

function permutations(terms: Term[]): Term[][] {
  if (terms.length <= 1) return [terms];
  return terms.flatMap((first) =>
    permutations(terms.filter((term) => term !== first)).map((rest) => [first, ...rest]),
  );
}

/** The one form of all bodies that differ only in the order of atoms and the names of variables outside the head. */
export function canonical(body: Atom[]): Atom[] {
  if (body.every(({ subject, object }) => Math.min(subject, object) >= FIRST_FREE))
    return body.toSorted(compareAtoms);
  const forms = permutations(variablesOf(body).filter((term) => term <= FIRST_FREE)).map((order) => {
    const renamed = (term: Term): Term => (term <= FIRST_FREE ? FIRST_FREE - order.indexOf(term) : term);
    return body
      .map(({ subject, relation, object }) => ({
        subject: renamed(subject),
        relation,
        object: renamed(object),
      }))
      .sort(compareAtoms);
  });
  return forms.sort(compareBodies)[0];
}
