// What a user should hear of before mining starts.
import { UsageError } from '../../../shared/base/errors.ts';
import { sum } from '../../../shared/base/sums.ts';
import { countOf, excerpt, formatCount } from '../../../shared/base/wording.ts';
import type { Run } from '../../../shared/engine/api/job.ts';
import { WDT } from '../../../shared/formats/rdf/entities/vocabulary.ts';
import { forward, type Graph, hasEdge, sourcesOf } from '../mining/graph.ts';
import { isVariable, type Rule } from '../mining/rule.ts';
import { type Options, thresholdsOf } from '../options.ts';
import { describesEntities, names, shortName } from '../relations.ts';

/** Of the facts, from which it is worth a warning that they get no rules. */
const NOTABLE_SHARE = 0.1;

const isIsolated = ({ starts }: Graph, entity: number): boolean => starts[entity] === starts[entity + 1];
const isEmpty = (graph: Graph, relation: number): boolean => sourcesOf(graph, forward(relation)).length === 0;

/** `leftOut` are the statements that were not kept, by relation. */
export function checkRelations(run: Run<Options>, relations: string[], leftOut: [string, number][]): void {
  const { heads, exclude } = run.options;
  const known = [...relations, ...leftOut.map(([relation]) => relation)];
  const stranger = [...heads, ...exclude].find((given) => !known.some((relation) => names(given, relation)));
  if (stranger !== undefined) {
    const examples = relations.slice(0, 3).map((relation) => excerpt(shortName(relation)));
    throw new UsageError(
      `The input has no relation ${excerpt(stranger, 200)}. It has ${examples.join(', ') || 'none'}${relations.length > 3 ? ' and more' : ''}.`,
    );
  }
  const schema = sum(
    leftOut.map(([relation, count]) => (exclude.some((given) => names(given, relation)) ? 0 : count)),
  );
  if (schema > 0) {
    run.warn(
      `Left out ${countOf(schema, 'statement')} of rdf:type, the RDFS and OWL vocabulary, or Wikidata's terms and sitelinks. --schema keeps them.`,
    );
  }
  const terms = relations.filter(describesEntities).map(shortName);
  const wereAskedFor = run.options.schema || heads.length > 0;
  if (terms.length > 0 && !wereAskedFor && relations.some((relation) => relation.startsWith(WDT, 1)))
    run.warn(
      `Wikidata's terms and sitelinks were mined like any facts. To leave them out, pass --exclude ${terms.join()}`,
    );
}

/** `sizes` are those of the relations for which rules are wanted. */
export function checkHeadSizes(run: Run<Options>, sizes: number[]): void {
  const { minHeadSize } = thresholdsOf(run.options);
  const small = sizes.filter((size) => size > 0 && size < minHeadSize);
  const need = `a head needs ${countOf(minHeadSize, 'fact')}. Lower --min-head-size`;
  if (!sizes.some((size) => size >= minHeadSize)) run.warn(`No rule was mined: ${need}.`);
  else if (sum(small) >= NOTABLE_SHARE * sum(sizes)) {
    const share = Math.round((100 * sum(small)) / sum(sizes));
    const all = sizes.filter((size) => size > 0).length;
    run.warn(
      `No rules were sought for ${formatCount(small.length)} of ${countOf(all, 'relation')}, which hold ${share}% of the facts: ${need}${run.options.valid ? '' : ', or pass --valid'}.`,
    );
  }
}

/** `facts` holds subject, relation and object of each in turn. */
export function checkHeldOut(
  run: Run<Options>,
  graph: Graph,
  split: 'valid' | 'test',
  facts: Int32Array,
): void {
  if (run.options[split] !== undefined && facts.length === 0)
    throw new UsageError(`The --${split} file has no facts, or only those of relations that are left out.`);
  let [mined, strange] = [0, 0];
  for (let i = 0; i < facts.length; i += 3) {
    const [subject, relation, object] = facts.subarray(i, i + 3);
    if (isIsolated(graph, subject) || isIsolated(graph, object) || isEmpty(graph, relation)) strange++;
    else if (hasEdge(graph, subject, forward(relation), object)) mined++;
  }
  if (mined > 0)
    run.warn(
      `The input has ${countOf(mined, 'fact')} of the --${split} file too, which flatters the figures.`,
    );
  if (strange > 0)
    run.warn(
      `The input lacks a name of ${countOf(strange, 'fact')} of the --${split} file. Each counts as a miss.`,
    );
}

export function checkOverlap(run: Run, valid: Int32Array, test: Int32Array): void {
  const keysOf = (facts: Int32Array): string[] =>
    Array.from({ length: facts.length / 3 }, (_, i) => facts.subarray(3 * i, 3 * i + 3).join());
  const chosenOn = new Set(keysOf(valid));
  const shared = keysOf(test).filter((key) => chosenOn.has(key)).length;
  if (shared > 0)
    run.warn(
      `The --valid file has ${countOf(shared, 'fact')} of the --test file too, which flatters the figures.`,
    );
}

export function checkSavedRules(run: Run, graph: Graph, rules: Rule[]): void {
  if (rules.length === 0)
    throw new UsageError(
      'The --apply file has no rule to apply. A rule is a line with "=>", as in rules.tsv.',
    );
  const idle = rules.filter(({ body }) =>
    body.some(
      ({ subject, relation, object }) =>
        isEmpty(graph, relation) ||
        [subject, object].some((term) => !isVariable(term) && isIsolated(graph, term)),
    ),
  );
  if (idle.length > 0)
    run.warn(
      `${formatCount(idle.length)} of ${countOf(rules.length, 'rule')} cannot fire: the input lacks a name in the body.`,
    );
}
