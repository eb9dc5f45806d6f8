// Loads an export into a real Neo4j, which it installs: twice by `load.cypher`, and twice by `winnower load-neo4j`.
// Run it after a build.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parquetReadObjects } from 'hyparquet';
import neo4j, { type QueryResult } from 'neo4j-driver-lite';
import { benchPath, WINNOWER } from '../../../bench/measure.ts';
import { escapeText } from '../../../shared/formats/mediawiki/escapes.ts';
import { startNeo4j } from './neo4j-server.ts';

/** They take the places of simulated pages. */
const AWKWARD_TITLES = {
  Violin: `O'Neil "the; Great", Jr.\\`,
  Castle: `X'); MATCH (n) DETACH DELETE n //`,
  Whale: '=1+1',
  Yeast: "'-ism",
  Comet: '+44',
  Opera: 'Ελλάδα \\"東京\\" 🚀',
};
const DATES = [
  '2003-01-01T00:00:00Z',
  '2009-06-01T00:00:00Z',
  '2016-02-29T12:00:00Z',
  '2030-01-01T00:00:00Z',
];
const GRAPH_AT = `MATCH (a:Page)-[link:Is_Linked_To]->(b:Page)
  WHERE link.ts_from <= datetime($date) AND (link.ts_to IS NULL OR datetime($date) < link.ts_to)
  RETURN a.title, b.title, link.similarity`;

function winnower(args: string[], password?: string, status = 0): string {
  const env = { ...process.env, NEO4J_USERNAME: 'neo4j', NEO4J_PASSWORD: password };
  const result = spawnSync(WINNOWER[0], [WINNOWER[1], ...args], { encoding: 'utf8', env });
  assert.equal(result.status, status, result.stderr);
  return status === 0 ? result.stdout : result.stderr;
}

const [demo, dump, run] = ['demo', 'dump.xml', 'run'].map((name) => benchPath(`neo4j-check-${name}`));
winnower(['demo', 'links', '--out', demo]);
writeFileSync(
  dump,
  Object.entries(AWKWARD_TITLES).reduce(
    (xml, [title, awkward]) => xml.replaceAll(title, escapeText(awkward)),
    readFileSync(join(demo, 'simulated-input/wiki-history.xml'), 'utf8'),
  ),
);
const { counts } = JSON.parse(winnower(['links', dump, '--out', run, '--json']));
const parts = readdirSync(join(run, 'similarity')).map((name) => readFileSync(join(run, 'similarity', name)));
const rows = (
  await Promise.all(parts.map((part) => parquetReadObjects({ file: new Uint8Array(part).buffer })))
).flat();
assert(Object.values(AWKWARD_TITLES).every((title) => rows.some(({ source }) => source === title)));

const server = await startNeo4j();
const password = randomUUID();
const driver = neo4j.driver(server.url, neo4j.auth.basic('neo4j', password), {
  disableLosslessIntegers: true,
});

async function query(statement: string, parameters = {}): Promise<QueryResult> {
  const session = driver.session();
  return session.run(statement, parameters).finally(() => session.close());
}

const edgeAsText = ([source, target, similarity]: unknown[]): string =>
  JSON.stringify([source, target, similarity === null ? null : Math.fround(Number(similarity))]);

async function expectTheGraph(after: string): Promise<void> {
  const { records } = await query('RETURN COUNT { (:Page) }, COUNT { ()-[:Is_Linked_To]->() }');
  assert.deepEqual([...records[0].values()], [counts.pages, counts.similarities]);
  const sizes: number[] = [];
  for (const date of DATES) {
    const found = (await query(GRAPH_AT, { date })).records.map((record) => edgeAsText([...record.values()]));
    const expected = rows
      .filter(({ ts_from, ts_to }) => ts_from <= new Date(date) && (!ts_to || new Date(date) < ts_to))
      .map(({ source, target, similarity }) => edgeAsText([source, target, similarity]));
    assert.deepEqual(found.sort(), expected.sort());
    sizes.push(found.length);
  }
  console.log(
    `After ${after}: ${counts.similarities} relationships, and at four dates the table's ${sizes.join(', ')} edges.`,
  );
}

try {
  const firstLogin = neo4j.driver(server.url, neo4j.auth.basic('neo4j', 'neo4j'));
  await firstLogin.executeQuery(
    "ALTER CURRENT USER SET PASSWORD FROM 'neo4j' TO $password",
    { password },
    { database: 'system' },
  );
  await firstLogin.close();

  cpSync(join(run, 'neo4j'), server.importFolder, { recursive: true });
  const statements = readFileSync(join(run, 'neo4j/load.cypher'), 'utf8').split(';\n').slice(0, -1);
  for (const round of ['load.cypher', 'load.cypher again']) {
    let changed = false;
    for (const statement of statements)
      changed = (await query(statement)).summary.counters.containsUpdates() || changed;
    assert.equal(changed, round === 'load.cypher');
    await expectTheGraph(round);
  }

  await query('MATCH (page) DETACH DELETE page');
  const load = ['load-neo4j', run, '--url', server.url];
  assert.match(winnower(load, undefined, 2), /refused the login/);
  assert.doesNotMatch(winnower(load, password), /\(0 new\)/);
  await expectTheGraph('load-neo4j');
  assert.match(winnower(load, password), /\(0 new\).*\(0 new\)/);
  await expectTheGraph('load-neo4j again');

  // Without its last page, whose title is then outside the input.
  writeFileSync(dump, readFileSync(dump, 'utf8').replace(/<page>(?![\s\S]*<page>)[\s\S]*<\/page>/, ''));
  const partial = JSON.parse(
    winnower(['links', dump, '--links-only', '--neo4j-outside', '--out', run, '--json']),
  );
  await query('MATCH (page) DETACH DELETE page');
  winnower(load, password);
  assert.match(winnower(load, password), /\(0 new\).*\(0 new\)/);
  const { records } = await query(
    'RETURN COUNT { (page:Page) WHERE page.outside }, COUNT { (page:Page) WHERE page.page_id > 0 }, COUNT { ()-->() }',
  );
  assert.deepEqual([...records[0].values()], [1, partial.counts.pages, partial.counts.links]);
  console.log(
    `With --links-only and --neo4j-outside: ${partial.counts.links} relationships, one for each life.`,
  );
} finally {
  await driver.close();
  await server.stop();
}
