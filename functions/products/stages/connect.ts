import { UsageError } from '../../../shared/base/errors.ts';
import { excerpt, formatCount } from '../../../shared/base/wording.ts';
import type { Run } from '../../../shared/engine/api/job.ts';
import type { Rows } from '../../../shared/engine/api/rows.ts';
import { smallValues } from '../../../shared/engine/api/small-values.ts';
import { stage } from '../../../shared/engine/api/stage.ts';
import { cellTable } from '../../../shared/engine/api/table.ts';
import type { Column } from '../../../shared/formats/tables/table.ts';
import { graphmlLines } from '../graph/graphml.ts';
import { type Listing, listings, Matcher } from '../graph/matching.ts';
import { METRICS, measureCompanies } from '../graph/metrics.ts';
import { type Overlap, overlapOf } from '../graph/overlap.ts';
import { TemplateKeys, UNLIKE_PRODUCTS } from '../graph/template-keys.ts';
import { measured } from '../series/observations.ts';
import { MAX_SNAPSHOTS } from '../snapshots.ts';
import { textFile } from '../text-output.ts';
import { extract } from './extract.ts';

const text = (name: string): Column => ({ name, type: 'string' });
const matches = cellTable(
  'matches',
  ['snapshot', 'product', 'key_type', 'key', 'company', 'url', 'name'].map(text),
);
const metrics = cellTable('metrics', [
  ...['snapshot', 'company'].map(text),
  ...METRICS.map((name): Column => ({ name, type: name === 'degree' ? 'int' : 'double' })),
]);
export const overlaps = smallValues<Overlap>('overlaps');

/** A crawl with no page has one with no name, whose tables are written empty. */
async function snapshotsOf(run: Run): Promise<[order: number, name: string | null][]> {
  const extracted = await run.receipts(extract);
  const names = new Map(
    extracted.flatMap(({ snapshots }) => snapshots.map(({ order, name }) => [order, name])),
  );
  if (names.size > MAX_SNAPSHOTS) {
    const excess = `${formatCount(names.size)} snapshots, more than the limit of ${formatCount(MAX_SNAPSHOTS)}`;
    throw new UsageError(`The crawl has ${excess}. Try --snapshot-by month.`);
  }
  return names.size === 0 && extracted.length > 0 ? [[0, null]] : [...names].sort(([a], [b]) => a - b);
}

async function match(rows: Rows<Listing>, run: Run): Promise<{ matcher: Matcher; templates: TemplateKeys }> {
  let matcher = new Matcher();
  const templates = new TemplateKeys();
  const isCommon = (key: string): boolean => matcher.usesOf(key) >= UNLIKE_PRODUCTS;
  await rows.each((listing) => matcher.add(listing));
  await rows.each((listing) => templates.note(listing, listing.keys.filter(isCommon)));
  if (templates.found.size > 0) {
    run.warn(
      `Matched nothing by keys that a shop gives to unlike products, such as ${excerpt([...templates.found][0])}.`,
    );
    matcher = new Matcher();
    await rows.each((listing) => matcher.add(templates.without(listing)));
  }
  return { matcher, templates };
}

/** One task for each snapshot: matches its offers, and writes `matches/`, its GraphML and `metrics/`. */
export const connect = stage(
  'connect',
  { from: listings.cutAt(snapshotsOf), to: { matches, metrics, measured, overlaps } },
  async ({ label: snapshot, rows }, out, run) => {
    const { matcher, templates } = await match(rows, run);
    await rows.each((listing) => {
      const { company, url, name, keys } = templates.without(listing);
      for (const key of keys) {
        const product = matcher.joinedBy(key);
        const colon = key.indexOf(':');
        const value = key.slice(colon + 1).replace(` @${company}`, '');
        if (product) out.matches.add([snapshot, product, key.slice(0, colon), value, company, url, name]);
      }
    });

    const graph = matcher.graph();
    const { companies, products } = graph;
    const nameOf = (product: string): string | null => matcher.nameOf(product);
    if (snapshot !== null) {
      const path = `graphs/${snapshot.replace(/[%/\\:*?"<>|]/g, encodeURIComponent)}.graphml`;
      await run.each(graphmlLines(graph, nameOf), (await run.writer(textFile(() => path))).add);
    }
    await run.each(measureCompanies(graph).entries(), ([node, values]) => {
      out.metrics.add([snapshot, companies[node], ...values]);
      out.measured.add({ company: companies[node], slot: run.index * METRICS.length, values });
    });
    const { shared, ...overlap } = overlapOf(graph, nameOf);
    out.overlaps.add(overlap);
    return {
      slots: snapshot === null ? [] : METRICS.map((metric) => ({ metric, snapshot })),
      size: { snapshot, companies: companies.length, products: products.length, sharedProducts: shared },
    };
  },
);
