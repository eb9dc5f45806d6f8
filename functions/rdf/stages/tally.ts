import { InputError } from '../../../shared/base/errors.ts';
import { sum } from '../../../shared/base/sums.ts';
import { excerpt, formatCount } from '../../../shared/base/wording.ts';
import type { Stage, TaskRun } from '../../../shared/engine/api/job.ts';
import {
  type Delivery,
  groupBuckets,
  planDeliveries,
  readDelivery,
} from '../../../shared/engine/shuffle/buckets.ts';
import { countLayout, FACETS, type Facet } from '../census.ts';
import type { Options } from '../options.ts';
import type { Written } from '../output.ts';
import { convert, idLayout } from './convert.ts';
import { distinct } from './distinct.ts';
import { nameGraphs } from './name-graphs.ts';

const TASK_BYTES = 32 << 20;
/** Of each facet, for the report. */
const KEYS_LISTED = 200;
const LONGEST_KEY = 300;

export interface FacetTally {
  /** How many different predicates, classes, graphs or languages there are. */
  keys: number;
  statements: number;
  commonest: [key: string, statements: number][];
}

export type Tally = Record<Facet, FacetTally>;

export function commonest(counts: FacetTally['commonest']): FacetTally['commonest'] {
  return counts.sort(([a, inA], [b, inB]) => inB - inA || (a < b ? -1 : 1)).slice(0, KEYS_LISTED);
}

export function byFacet<Value>(valueAt: (facet: Facet, index: number) => Value): Record<Facet, Value> {
  return Object.fromEntries(FACETS.map((facet, i) => [facet, valueAt(facet, i)])) as Record<Facet, Value>;
}

async function refuseRepeatedIds(ids: Delivery, run: TaskRun): Promise<void> {
  const seen = new Set<string>();
  for await (const rows of readDelivery(ids, idLayout)) {
    for (const { file, iri, offset } of rows) {
      if (seen.size < seen.add(`${file}${iri}`).size) continue;
      const { location } = run.inputs[file];
      const id = excerpt(iri.slice(iri.lastIndexOf('#') + 1, -1), 80);
      const cause = `the rdf:ID ${id} is declared again, which RDF/XML forbids. Use rdf:about, or pass --skip-bad to keep both.`;
      run.skip(
        new InputError(`${location}${offset > 0 ? `, near byte ${formatCount(offset)}` : ''}: ${cause}`, {
          file: location,
          offset,
        }),
      );
    }
  }
}

/** Adds up the counts of every task, and checks the one rule of RDF/XML that spans partitions. */
export const tally: Stage<Options, { counts: Delivery; ids: Delivery }, Tally> = {
  name: 'tally',

  async plan(run) {
    const converted = await run.receipts(convert);
    const receipts: Written[] = [
      ...converted,
      ...(await run.receipts(nameGraphs)),
      ...(await run.receipts(distinct)),
    ];
    const counts = receipts.flatMap((receipt) => receipt.counts ?? []);
    const ids = converted.map((receipt) => receipt.ids);
    const firsts = groupBuckets([...counts, ...ids], TASK_BYTES);
    const idDeliveries = planDeliveries(ids, firsts);
    return planDeliveries(counts, firsts).map((delivery, i) => ({ counts: delivery, ids: idDeliveries[i] }));
  },

  async work({ counts, ids }, run) {
    await refuseRepeatedIds(ids, run);
    const sums = FACETS.map(() => new Map<string, number>());
    for await (const rows of readDelivery(counts, countLayout)) {
      for (const { facet, key, count } of rows) sums[facet].set(key, (sums[facet].get(key) ?? 0) + count);
    }
    return byFacet((_, i) => ({
      keys: sums[i].size,
      statements: sum(sums[i].values()),
      commonest: commonest([...sums[i]]).map(([key, count]) => [
        key.length > LONGEST_KEY ? `${key.slice(0, LONGEST_KEY)}…` : key,
        count,
      ]),
    }));
  },
};
