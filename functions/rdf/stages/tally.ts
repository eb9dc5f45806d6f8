import { InputError } from '../../../shared/base/errors.ts';
import { totalOf } from '../../../shared/base/sums.ts';
import { excerpt, formatCount } from '../../../shared/base/wording.ts';
import { joined } from '../../../shared/engine/api/exchange.ts';
import { stage } from '../../../shared/engine/api/stage.ts';
import { clipped } from '../../../shared/report/cuts.ts';
import { counts, FACETS, type Facet } from '../census.ts';
import { ids } from './convert.ts';

/** Of each facet, for the report. */
const KEYS_LISTED = 200;
const LONGEST_KEY = 300;

export interface FacetCounts {
  /** How many different predicates, classes, graphs or languages there are. */
  keys: number;
  statements: number;
  commonest: [key: string, statements: number][];
}

export function commonest(all: FacetCounts['commonest']): FacetCounts['commonest'] {
  return all.sort(([a, inA], [b, inB]) => inB - inA || (a < b ? -1 : 1)).slice(0, KEYS_LISTED);
}

export function byFacet<Value>(valueAt: (facet: Facet, index: number) => Value): Record<Facet, Value> {
  return Object.fromEntries(FACETS.map((facet, i) => [facet, valueAt(facet, i)])) as Record<Facet, Value>;
}

function repeatedId(file: string, iri: string, offset: number): InputError {
  const id = excerpt(iri.slice(iri.lastIndexOf('#') + 1, -1), 80);
  const cause = `the rdf:ID ${id} is declared again, which RDF/XML forbids. Use rdf:about, or pass --skip-bad to keep both.`;
  const place = offset > 0 ? `, near byte ${formatCount(offset)}` : '';
  return new InputError(`${file}${place}: ${cause}`, { file, offset });
}

/** Adds up the counts of every task, and checks the one rule of RDF/XML that spans partitions. */
export const tally = stage('tally', { from: joined({ counts, ids }) }, async (input, _out, run) => {
  for (const [, ...repeats] of await input.ids.groups()) {
    for (const { file, iri, offset } of repeats) run.skip(repeatedId(run.inputs[file].location, iri, offset));
  }
  const all = await input.counts.all();
  return byFacet((_, index): FacetCounts => {
    const own = all.filter(({ facet }) => facet === index);
    return {
      keys: own.length,
      statements: totalOf(own, 'count'),
      commonest: commonest(own.map(({ key, count }) => [key, count])).map(([key, count]) => [
        clipped(key, LONGEST_KEY, 'quads/'),
        count,
      ]),
    };
  });
});
