import { mkdir } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { Argument, Command } from 'commander';
import { JOB_NAMES, jobNamed } from '../../runtime/catalogue.ts';
import { UsageError } from '../../shared/base/errors.ts';
import { announceDesk } from '../desk-output.ts';
import { printOutcome } from '../outcome.ts';
import { runHere } from '../run-here.ts';
import { note, portOptions, stopOnSignal, wholeNumber } from '../wiki-flags.ts';

interface Flags extends Record<string, unknown> {
  out?: string;
  size?: number;
  seed: number;
  json?: boolean;
  model?: string;
  host?: string;
  port?: number;
}

const DEFAULT_FOLDER = 'winnower-demo';
const DESK = 'patrol';

async function demonstrate(name: string, out: string, { size, json, ...options }: Flags): Promise<void> {
  const job = await jobNamed(name);
  if (!job.simulate) return;
  const folder = join(out, 'simulated-input');
  await mkdir(folder, { recursive: true });
  console.error(`Simulating an input for ${name} in ${folder}. Every figure below is from simulated data.`);
  const demo = await job.simulate({ folder, size, seed: options.seed });
  const summary = await runHere(job, { inputs: demo.inputs, options: { ...demo.options, ...options }, out });
  printOutcome(job, summary, out, json);
}

async function demonstrateDesk({
  out: desk = join(DEFAULT_FOLDER, DESK),
  seed,
  size,
  model,
  host,
  port,
}: Flags): Promise<void> {
  note('Simulating a wiki. Its items, editors and edits are made up, and nothing leaves this machine.');
  const { demonstrate } = await import('../../desk/demo/demo.ts');
  await demonstrate(
    { desk, seed, size, model, host, port },
    { signal: stopOnSignal().signal, note },
    announceDesk,
  );
}

export const command = new Command('demo')
  .description('Simulate a small input, run a job on it and name the report; or patrol a simulated wiki')
  .addArgument(new Argument('[job]', 'every job unless told').choices([...JOB_NAMES, DESK]))
  .option('--out <folder>', `where input and results go (default: ${DEFAULT_FOLDER}/<job>)`)
  .option('--size <n>', 'how many revisions, pages or statements to simulate', wholeNumber)
  .option('--seed <n>', 'of the simulation and the run', wholeNumber, 1)
  .option('--workers <n>', 'threads', wholeNumber)
  .option('--partition-size <size>', 'bytes of input per task')
  .option('--format <parquet|csv>', 'of tables')
  .option('--json', "print one job's summary.json on standard output: wikidata's unless told")
  .option('--model <file>', 'for patrol, in place of the starter model');
for (const option of portOptions()) command.addOption(option);
command.action(async (asked: string | undefined, { out, ...flags }: Flags) => {
  if (asked === DESK) return demonstrateDesk({ out, ...flags });
  const ofDesk = ['model', 'host', 'port'].find((name) => flags[name] !== undefined);
  if (ofDesk) throw new UsageError(`--${ofDesk} is only for winnower demo ${DESK}.`);
  const only = asked ?? (flags.json ? 'wikidata' : undefined);
  for (const name of only ? [only] : JOB_NAMES) {
    await demonstrate(name, resolve(only && out ? out : join(out ?? DEFAULT_FOLDER, name)), flags);
  }
});
