import { functionalVariable } from './mining/confidence.ts';
import type { Graph } from './mining/graph.ts';
import type { Matcher } from './mining/matcher.ts';
import { type Atom, isVariable, type Measured, type Rule, type Term } from './mining/rule.ts';
import type { Ranking } from './prediction/ranking.ts';
import { shortName } from './relations.ts';

/** A text for each number: the term as the input writes it, or its label, which may be empty. */
export interface Names {
  entities: string[];
  relations: string[];
}

export const AMIE_COLUMNS = [
  'Rule',
  'Head Coverage',
  'Standard Confidence',
  'Pca Confidence',
  'Support',
  'Body Size',
  'Pca Body Size',
  'Functional Variable',
];
/** What `--apply` must know besides, of rules that were chosen on validation facts. */
export const RANKING_COLUMNS = ['Ranked By', 'Discount', 'Distinct Variables'];

const letterOf = (variable: Term): string => 'abcdef'[-variable - 1];

/** Where the variables of a rule that has just matched get their values. */
type Values = Pick<Matcher, 'read'>;

function formatTerm(term: Term, { entities }: Names, values?: Values): string {
  const value = values ? values.read(term) : term;
  return isVariable(value) ? `?${letterOf(value)}` : entities[value];
}

/** Atoms in AMIE's syntax. */
export function formatBody(atoms: Atom[], terms: Names, values?: Values): string {
  let text = '';
  for (const { subject, relation, object } of atoms) {
    if (text) text += '  ';
    text += `${formatTerm(subject, terms, values)}  ${terms.relations[relation]}  ${formatTerm(object, terms, values)}`;
  }
  return text;
}

export function formatRule({ head, body }: Rule, terms: Names): string {
  return `${formatBody(body, terms)}   => ${formatBody([head], terms)}`;
}

/** Six decimals, with a half rounded up as AMIE does it, which `toFixed` alone would leave to binary chance. */
const decimal = (part: number, whole: number): string => (Math.round((part * 1e6) / whole) / 1e6).toFixed(6);

/** A space keeps a spreadsheet from running a cell as a formula, and means nothing in a rule. */
export const inert = (text: string): string => text.replace(/^[=+\-@]/, ' $&');

/** The cells of `AMIE_COLUMNS` that follow the rule. */
export function figureCells(rule: Measured, headSize: number, graph: Graph): string {
  const { head, support, bodySize, pcaBodySize, savedFigures } = rule;
  if (savedFigures) return savedFigures;
  // An estimate of the support can pass the size of its head.
  const ratios = [Math.max(support, headSize), bodySize, pcaBodySize].map((whole) => decimal(support, whole));
  return [...ratios, support, bodySize, pcaBodySize, functionalVariable(graph, head)].join('\t');
}

export const rankingCells = ({ distinct }: Measured, { confidence, discount }: Ranking): string =>
  `${confidence}\t${discount}\t${distinct}`;

/** `spouse [P26]`, or the short name alone. */
export function shown(term: string, label?: string): string {
  const id = shortName(term);
  return label && label !== id ? `${label} [${id}]` : id;
}

/** `livesIn(c, b) ∧ isMarriedTo(c, a)` */
export function readableAtoms(atoms: Atom[], terms: Names, labels?: Names, values?: Values): string {
  const written = (term: Term): string => {
    const value = values ? values.read(term) : term;
    return isVariable(value) ? letterOf(value) : shown(terms.entities[value], labels?.entities[value]);
  };
  const atom = ({ subject, relation, object }: Atom): string =>
    `${shown(terms.relations[relation], labels?.relations[relation])}(${written(subject)}, ${written(object)})`;
  return atoms.map(atom).join(' ∧ ');
}

export function readableRule({ head, body }: Rule, terms: Names, labels?: Names, values?: Values): string {
  return `${readableAtoms(body, terms, labels, values)} ⇒ ${readableAtoms([head], terms, labels, values)}`;
}
