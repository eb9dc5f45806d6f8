import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { dumpXml } from '../../shared/formats/mediawiki/dumps.ts';
import { withLabels } from '../../shared/names/support.ts';
import { scratchFile } from '../../support/files.ts';
import { byRevision, run } from './support.ts';

const released = JSON.parse(gunzipSync(readFileSync('test/fixtures/wikidata-v1/run/model.json.gz')));

/** A model from whose threshold every edit is suspect, so that a test knows what the queue must hold. */
export const suspectsAll = () => scratchFile('model.json', JSON.stringify({ ...released, threshold: 0 }));

/** An item whose `claims` give each property one item. */
export function item(id, labels, claims = {}) {
  const statement = ([property, value]) => {
    const datavalue = { type: 'wikibase-entityid', value: { 'entity-type': 'item', id: value } };
    const mainsnak = { snaktype: 'value', property, datavalue };
    return [property, [{ mainsnak, type: 'statement', id: `${id}$${property}`, rank: 'normal' }]];
  };
  return JSON.stringify(
    withLabels(id, labels, { claims: Object.fromEntries(Object.entries(claims).map(statement)) }),
  );
}

/** Revisions that follow each other, with ids from `first`. */
export const chain = (first, ...revisions) =>
  revisions.map((revision, i) => ({ id: first + i, parent: i > 0 ? first + i - 1 : undefined, ...revision }));

export async function runQueue(pages, options) {
  const { out, summary } = await run(scratchFile('dump.xml', dumpXml(pages)), {
    model: suspectsAll(),
    ...options,
  });
  return { out, summary, queue: await byRevision(out, 'queue') };
}
