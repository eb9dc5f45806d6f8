// Vitest's global setup for test/stack: one LocalStack on a free port, with the stack deployed once.
import { mkdtempSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { build } from 'esbuild';
import { jobNames, nodeBundle } from '../../scripts/bundle.ts';
import { deploy } from '../../scripts/localstack/deploy.ts';
import { NoPythonError } from '../../scripts/localstack/install.ts';
import { startFromPyPi } from '../../scripts/localstack/server.ts';
import { buildExample } from './example.ts';

const DEFAULTS = {
  trial: { notes: 'files/default notes.txt', partitionSize: '4KB' },
  wikidata: { ledger: 'daily' },
};

async function deployJobs(endpoint, folder, jobs) {
  const trial = join(folder, 'trial-job.mjs');
  await build({ ...nodeBundle(), entryPoints: ['test/stack/trial-job.ts'], outfile: trial });
  await buildExample(join(folder, 'example'));
  const modules = { trial, words: join(folder, 'example/job.js') };
  const defaults = Object.fromEntries(Object.entries(DEFAULTS).filter(([job]) => jobs.includes(job)));
  await deploy(endpoint, folder, [
    `jobs=${jobs.map((job) => modules[job] ?? job)}`,
    `defaults=${JSON.stringify(defaults)}`,
    'allowedSources=s3://allowed/open',
    // That leaves three Lambdas for a run.
    'accountConcurrency=5',
    'contact=ops@example.org',
    ...(defaults.wikidata ? ['schedule=rate(1 minute)', 'mirror=s3://mirror'] : []),
    'largestTask=200MB',
  ]);
}

/** Other tests run during the deployment. `stack-setup.ts` waits for the file `outcome`: empty, or the error. */
export default async function setup(project) {
  const jobs = process.env.WINNOWER_STACK_JOBS?.split(',') ?? [...jobNames(), 'trial', 'words'];
  const folder = mkdtempSync(join(tmpdir(), 'winnower-stack-'));
  let server: Awaited<ReturnType<typeof startFromPyPi>> | undefined;
  let deploying: Promise<void> | undefined;
  const teardown = async () => {
    await deploying;
    await server?.stop();
    rmSync(folder, { recursive: true, force: true });
  };
  try {
    server = await startFromPyPi(folder, 0);
    const outcome = join(folder, 'outcome');
    deploying = deployJobs(server.endpoint, folder, jobs)
      .then(() => '', String)
      .then((error) => {
        writeFileSync(`${outcome}.draft`, error);
        renameSync(`${outcome}.draft`, outcome);
      });
    project.provide('stack', { endpoint: server.endpoint, folder, jobs, outcome });
  } catch (error) {
    await teardown();
    if (!(error instanceof NoPythonError) || process.env.CI) throw error;
    console.warn(`The tests of test/stack are skipped. ${error.message}`);
  }
  return teardown;
}
