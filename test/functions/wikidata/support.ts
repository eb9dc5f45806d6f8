import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { wikidata } from '../../../functions/wikidata/job.ts';
import { simulate } from '../../../functions/wikidata/simulation/simulate.ts';
import { dumpXml } from '../../shared/formats/mediawiki/dumps.ts';
import { scratch, scratchFile } from '../../support/files.ts';
import { readTable, runJob } from '../../support/runs.ts';

export const run = (inputs, options) => runJob(wikidata, inputs, options);

const plain = (row) =>
  Object.fromEntries(
    Object.entries(row).map(([name, cell]) => [name, typeof cell === 'bigint' ? Number(cell) : cell]),
  );

/** A table's rows by revision id. */
export async function byRevision(out, table) {
  return new Map((await readTable(out, table)).map((row) => [Number(row.revision_id), plain(row)]));
}

/** Runs the job on a dump of these pages, and returns its tables. */
export async function runPages(pages, options) {
  const { out, summary } = await run(scratchFile('dump.xml', dumpXml(pages)), options);
  return {
    out,
    summary,
    revisions: await byRevision(out, 'revisions'),
    features: await byRevision(out, 'features'),
  };
}

/** Every row that a run wrote, as text, since comparing that is far quicker than comparing objects. */
export async function rowsOf(out) {
  const text = async (table) =>
    (await readTable(out, table)).map((row) => JSON.stringify(plain(row))).join('\n');
  const file = (name) => readFileSync(join(out, name), 'utf8');
  const { counts, metrics } = JSON.parse(file('summary.json'));
  const learned = metrics.classifier && { scores: file('scores.csv'), model: file('model.json') };
  return {
    revisions: await text('revisions'),
    features: await text('features'),
    queue: (await text('queue')).split('\n').sort().join('\n'),
    counts,
    metrics,
    ...learned,
  };
}

export async function simulated(size, seed = 1) {
  const folder = scratch();
  const { inputs, options } = await simulate({ folder, size, seed, lean: true });
  return { dump: inputs[0], truth: join(folder, 'truth.csv'), ...options };
}

/** A copy of a dump with only the revisions whose XML passes a test. */
export function keepRevisions(dump, test, name = 'dump.xml') {
  const xml = readFileSync(dump, 'utf8').replace(/<revision>.*?<\/revision>/gs, (revision) =>
    test(revision) ? revision : '',
  );
  return scratchFile(name, xml);
}

export const timeOf = (revisionXml) => Date.parse(/<timestamp>(.*?)</.exec(revisionXml)[1]);

export const entity = (parts = {}) =>
  JSON.stringify({
    type: 'item',
    labels: [],
    descriptions: [],
    aliases: [],
    claims: [],
    sitelinks: [],
    ...parts,
  });

/** Revisions from 101 on, each the parent of the next. */
export const chain = (...revisions) =>
  revisions.map((revision, i) => ({ id: 101 + i, parent: i > 0 ? 100 + i : undefined, ...revision }));

export const labelled = (value, language = 'en') => entity({ labels: { [language]: { language, value } } });

export const rollbackOf = (name) =>
  `Reverted edits by [[Special:Contributions/${name}|${name}]] ([[User talk:${name}|talk]])`;
