// `npm run bench [suite…]` runs the files of `bench/suites/` and prints their results as Markdown tables.
import { copyFileSync, readdirSync } from 'node:fs';
import { cpus } from 'node:os';
import { basename } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import { nodeBundle, SQLITE_WASM } from '../scripts/bundle.ts';
import { benchPath, type Result } from './measure.ts';

/** They take long, and run only when they are named. */
const STUDIES = [
  'scale-wikidata',
  'learn',
  'learn-million',
  'ledger',
  'tables',
  'wikidata-features',
  'wikidata-items',
];

const all = readdirSync('bench/suites').map((file) => basename(file, '.ts'));
const asked = process.argv.slice(2);
const unknown = asked.find((name) => !all.includes(name));
if (unknown) throw new Error(`There is no suite named ${unknown}. Choose from: ${all.join(', ')}.`);

// Built as the product is, so that what is measured is what ships.
await build({
  ...nodeBundle(),
  entryPoints: ['bench/suites/*.ts', 'bench/programs/*.ts'],
  outbase: 'bench',
  outdir: benchPath('built'),
});
copyFileSync(SQLITE_WASM, benchPath(`built/suites/${basename(SQLITE_WASM)}`));

async function runSuite(name: string): Promise<void> {
  const suite: { run(): Promise<Result[]> } = await import(
    pathToFileURL(benchPath(`built/suites/${name}.js`)).href
  );
  const results = await suite.run();
  console.log(`\n### ${name}\n\n| Measure | Winnower | Peer | Ratio | Target |\n|---|---|---|---|---|`);
  for (const { what, ours, peer, ratio, target, met } of results) {
    console.log(`| ${what} | ${ours} | ${peer} | ${ratio} | ${target}${met ? '' : ' (missed)'} |`);
  }
}

console.log(`${cpus().length} cores of ${cpus()[0].model}, Node ${process.version}`);
for (const name of asked.length > 0 ? asked : all.filter((suite) => !STUDIES.includes(suite))) {
  await runSuite(name).catch((error) => {
    console.error(`\nThe suite ${name} failed.`, error);
    process.exitCode = 1;
  });
}
