// The package as a user gets it: packed, and installed in an empty folder.
import { execFile } from 'node:child_process';
import * as fs from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { beforeAll, describe, expect, it } from 'vitest';
import { jobNames } from '../../scripts/bundle.ts';
import { eventually, openDesk } from '../desk/support.ts';
import { scratch } from '../support/files.ts';
import { readTable } from '../support/runs.ts';

const app = scratch();
const installed = join(app, 'node_modules/winnower');
const readJson = (...path) => JSON.parse(fs.readFileSync(join(...path), 'utf8'));

// `npm test` tells its children of this project, and they are to know only their own.
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^npm_/i.test(name)));
const sh = (program, args, cwd = app) =>
  promisify(execFile)(program, args, { cwd, env: { ...env, CDK_OUTDIR: 'cdk.out' } }).then(
    ({ stdout }) => stdout,
    (error) => Promise.reject(new Error(`${error.message}${error.stdout}`)),
  );

/** Packs a copy without `prepare`, which would rebuild `dist/` under the other tests. */
async function pack() {
  const copy = scratch();
  const { scripts: _, ...manifest } = readJson('package.json');
  for (const path of ['dist', 'docs', 'examples', '.gitignore'])
    fs.cpSync(path, join(copy, path), { recursive: true });
  fs.writeFileSync(join(copy, 'package.json'), JSON.stringify(manifest));
  return join(copy, (await sh('npm', ['pack', '--silent'], copy)).trim());
}

/** From git, npm installs every development dependency and builds the last commit, which is too slow for each run. */
async function source() {
  if (process.env.WINNOWER_INSTALL !== 'git') return pack();
  return `git+${pathToFileURL('.').href}#${(await sh('git', ['rev-parse', 'HEAD'], '.')).trim()}`;
}

beforeAll(async () => {
  fs.writeFileSync(join(app, 'package.json'), '{ "type": "module" }');
  await sh('npm', ['install', '--no-audit', '--no-fund', await source()]);
}, 900_000);

describe('by itself', () => {
  it('installs no other package', () => {
    expect(Object.keys(readJson(app, 'package-lock.json').packages)).toEqual(['', 'node_modules/winnower']);
  });

  it('runs the demo of every job', async () => {
    await sh('npx', ['--no', 'winnower', 'demo']);
    for (const job of jobNames()) expect(readJson(app, 'winnower-demo', job, 'summary.json').job).toBe(job);
  }, 300_000);

  it('patrols a simulated wiki, trains on that desk and loads the model again', async () => {
    const [command, desk, model] = [
      join(installed, 'dist/winnower.js'),
      join(app, 'desk'),
      join(app, 'model'),
    ];
    const demo = (...flags) => openDesk(['demo', 'patrol', '--out', desk, ...flags], { command });
    const first = await demo();
    await eventually(async () => {
      expect((await first.ask('/api/state')).health).toMatchObject({ stream: 'live', waiting: 0 });
      expect((await first.queue()).length).toBeGreaterThan(100);
    });
    await first.ask('/api/verdicts', { edits: (await first.queue())[0].edits, verdict: 'vandalism' });
    await sh('node', [command, 'wikidata', desk, '--out', model, '--workers', '1']);
    expect(readJson(model, 'summary.json').metrics.comparison.rows).toBeGreaterThan(20);
    const verdicts = await first.verdicts();
    await first.stop();

    const startedAt = Date.now() / 1000;
    const second = await demo('--model', model);
    expect((await second.ask('/api/state')).threshold).toBe(readJson(model, 'model.json').threshold);
    await eventually(async () =>
      expect((await second.queue()).some(({ time }) => time > startedAt)).toBe(true),
    );
    expect(await second.verdicts()).toEqual(verdicts);
    await second.stop();
  });

  it('carries the licences of what it bundles, for Node and for the browser', () => {
    const notices = fs.readFileSync(join(installed, 'dist/THIRD-PARTY-NOTICES.txt'), 'utf8');
    for (const name of ['naughty-words', 'zod', 'cytoscape', 'd3-scale', 'hono', 'preact']) {
      expect(notices).toContain(fs.readFileSync(`node_modules/${name}/LICENSE`, 'utf8').trim());
    }
  });
});

describe('in a strict TypeScript project that has the peers', () => {
  beforeAll(async () => {
    for (const peer of Object.keys(readJson('package.json').peerDependencies)) {
      const link = join(app, 'node_modules', peer);
      fs.mkdirSync(dirname(link), { recursive: true });
      fs.symlinkSync(resolve('node_modules', peer), link);
    }
    fs.cpSync(join(installed, 'examples/words'), app, { recursive: true });
    fs.copyFileSync('test/library/program.ts', join(app, 'program.ts'));
    await sh(process.execPath, [resolve('node_modules/typescript/bin/tsc')]);
  });

  it('runs a job by its name, and throws the errors that it exports', async () => {
    expect(JSON.parse(await sh(process.execPath, ['dist/program.js']))).toEqual({
      quads: 2,
      stages: expect.arrayContaining(['convert', 'report']),
      refusals: ['UsageError', 'UsageError', 'UsageError', 'InputError'],
    });
  });

  it("runs the example's job on threads", async () => {
    fs.writeFileSync(join(app, 'text.txt'), 'The cat and the dog, of old\n'.repeat(200_000));
    const { counts } = JSON.parse(await sh(process.execPath, ['dist/main.js', 'text.txt', 'counted']));
    expect(counts).toEqual({ words: 1_200_000 });
    const rows = (await readTable(join(app, 'counted'), 'words')).map(
      ({ word, count }) => `${word} ${count}`,
    );
    expect(rows.sort()).toEqual(['and 200000', 'cat 200000', 'dog 200000', 'old 200000', 'the 400000']);
  });

  it("synthesises the example's CDK app", async () => {
    await sh(process.execPath, ['dist/stack.js']);
    expect(readJson(app, 'cdk.out/Words.template.json').Outputs.Jobs.Value).toBe('words');
  });
});
