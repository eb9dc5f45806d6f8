import { mkdir } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { Argument, Command, InvalidArgumentError } from 'commander';
import { JOB_NAMES, jobNamed } from '../../runtime/catalogue.ts';
import { printOutcome } from '../outcome.ts';
import { runHere } from '../run-here.ts';

interface Flags extends Record<string, unknown> {
  out?: string;
  size?: number;
  seed: number;
  json?: boolean;
}

const DEFAULT_FOLDER = 'winnower-demo';

function wholeNumber(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError('Expected a whole number.');
  return Number(text);
}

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

export const command = new Command('demo')
  .description('Simulate a small input, run a job on it and name the report')
  .addArgument(new Argument('[job]', 'every job unless told').choices(JOB_NAMES))
  .option('--out <folder>', `where input and results go (default: ${DEFAULT_FOLDER}/<job>)`)
  .option('--size <n>', 'how many revisions, pages or statements to simulate', wholeNumber)
  .option('--seed <n>', 'of the simulation and the run', wholeNumber, 1)
  .option('--workers <n>', 'threads', wholeNumber)
  .option('--partition-size <size>', 'bytes of input per task')
  .option('--format <parquet|csv>', 'of tables')
  .option('--json', "print one job's summary.json on standard output: wikidata's unless told")
  .action(async (asked: string | undefined, { out, ...flags }: Flags) => {
    const only = asked ?? (flags.json ? 'wikidata' : undefined);
    for (const name of only ? [only] : JOB_NAMES) {
      await demonstrate(name, resolve(only && out ? out : join(out ?? DEFAULT_FOLDER, name)), flags);
    }
  });
