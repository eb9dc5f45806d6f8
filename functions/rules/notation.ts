import { functionalVariable } from './mining/confidence.ts';
import type { Graph } from './mining/graph.ts';
import type { Matcher } from './mining/matcher.ts';
import { type Atom, isVariable, type Measured, type Rule, type Term } from './mining/rule.ts';
import { shortName } from './relations.ts';

export interface Names {
  entities: string[];
  relations: string[];
}

export const RULES_HEADER =
  'Rule\tHead Coverage\tStandard Confidence\tPca Confidence\tSupport\tBody Size\tPca Body Size\tFunctional Variable\n';

const letterOf = (variable: Term): string => 'abcde'[-variable - 1];

/** Where the variables of a rule that has just matched get their values. */
type Values = Pick<Matcher, 'read'>;

function formatTerm(term: Term, { entities }: Names, values?: Values): string {
  const value = values ? values.read(term) : term;
  return isVariable(value) ? `?${letterOf(value)}` : entities[value];
}

/** Atoms in AMIE's syntax. */
export function formatBody(atoms: Atom[], names: Names, values?: Values): string {
  let text = '';
  for (const { subject, relation, object } of atoms) {
    if (text) text += '  ';
    text += `${formatTerm(subject, names, values)}  ${names.relations[relation]}  ${formatTerm(object, names, values)}`;
  }
  return text;
}

export function formatRule({ head, body }: Rule, names: Names): string {
  return `${formatBody(body, names)}   => ${formatBody([head], names)}`;
}

/** Six decimals, with a half rounded up as AMIE does it, which `toFixed` alone would leave to binary chance. */
const decimal = (part: number, whole: number): string => (Math.round((part * 1e6) / whole) / 1e6).toFixed(6);

/** A line of `rules.tsv`. */
export function ruleLine(rule: Measured, headSize: number, graph: Graph, names: Names): string {
  const { head, support, bodySize, pcaBodySize } = rule;
  // A space keeps a spreadsheet from running a constant as a formula, and means nothing in the syntax.
  const text = formatRule(rule, names).replace(/^[=+\-@]/, ' $&');
  const ratios = [headSize, bodySize, pcaBodySize].map((whole) => decimal(support, whole));
  return `${[text, ...ratios, support, bodySize, pcaBodySize, functionalVariable(graph, head)].join('\t')}\n`;
}

/** `livesIn(c, b) ∧ isMarriedTo(c, a) ⇒ livesIn(a, b)`. The relations are written as they are given. */
export function readableRule({ head, body }: Rule, { entities, relations }: Names, values?: Values): string {
  const written = (term: Term): string => {
    const value = values ? values.read(term) : term;
    return isVariable(value) ? letterOf(value) : shortName(entities[value]);
  };
  const atom = ({ subject, relation, object }: Atom): string =>
    `${relations[relation]}(${written(subject)}, ${written(object)})`;
  return `${body.map(atom).join(' ∧ ')} ⇒ ${atom(head)}`;
}
