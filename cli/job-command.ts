import { pathToFileURL } from 'node:url';
import { Command } from 'commander';
import type { CloudRequest } from '../runtime/cloud/run-there.ts';
import { InputError, UsageError } from '../shared/base/errors.ts';
import type { Job } from '../shared/engine/api/job.ts';
import { parseOptions } from '../shared/engine/api/options.ts';
import type { Summary } from '../shared/engine/outputs/summary.ts';
import { withDeskOpened } from './desk-input.ts';
import { flagsOf } from './flags.ts';
import { oneFileOf, STANDARD } from './one-file.ts';
import { printBriefly, printOutcome } from './outcome.ts';
import { ProgressDisplay } from './progress.ts';
import { runHere } from './run-here.ts';
import { isStandardInput, StandardInput } from './standard-input.ts';

interface Flags extends Record<string, unknown> {
  out?: string;
  cloud?: string | true;
  dryRun?: boolean;
  json?: boolean;
}

/** A run on a deployed stack, with its progress on standard error. */
async function followOnStack(job: Job, request: CloudRequest): Promise<{ summary: Summary; out: string }> {
  const { runThere } = await import('../runtime/cloud/run-there.ts');
  const display = new ProgressDisplay();
  return runThere(job, {
    ...request,
    onProgress: (progress) => display.show(progress),
    onStart({ run, status }, stack) {
      display.stop();
      const remark = status === 'running' ? ' It goes on if you stop this command.' : '';
      console.error(`Run ${run} is on the stack ${stack}.${remark}`);
    },
  }).finally(() => display.stop());
}

async function runJob(
  job: Job,
  named: string[],
  { out, cloud, dryRun, json, ...given }: Flags,
): Promise<void> {
  if (!out && cloud === undefined && !dryRun)
    throw new UsageError('Say where the results go, with --out <folder>, or pass --cloud.');
  if (out === STANDARD && json)
    throw new UsageError('--json and --out - would both write to standard output.');
  const file = out ? oneFileOf(job, out, given) : undefined;
  const options = { ...(file?.options ?? given) };
  // The address of its copy would differ from run to run.
  if (named.some(isStandardInput) && named.length === 1 && 'base' in job.options.shape)
    options.base ??= pathToFileURL('./').href;
  // Before standard input is read, which may take long.
  const parsed = parseOptions(job, options);
  const standard = named.some(isStandardInput) ? await StandardInput.open() : undefined;
  const inputs = named.map((input) => (standard && isStandardInput(input) ? standard.copy : input));
  const renamed = (message: string): string => standard?.renamed(message) ?? message;
  try {
    const isPipe = out === STANDARD && inputs.length === 1 && cloud === undefined && !dryRun;
    if (isPipe && (await (await import('./pipe.ts')).pipe(job, inputs[0], parsed, standard))) return;
    await standard?.copyRest();
    if (dryRun) return await (await import('./dry-run.ts')).dryRun(job, { inputs, options }, json);
    const folder = file?.folder ?? out;
    const ended =
      folder && cloud === undefined
        ? { summary: await runHere(job, { inputs, options, out: folder }), out: folder }
        : await followOnStack(job, {
            inputs,
            options,
            out: folder,
            stack: cloud === true ? undefined : cloud,
          });
    const summary = { ...ended.summary, warnings: ended.summary.warnings.map(renamed) };
    if (!file) return printOutcome(job, summary, ended.out, json);
    await file.deliver(renamed);
    printBriefly(job, summary, json);
  } catch (error) {
    if (error instanceof InputError) await file?.discard();
    if (error instanceof Error) error.message = renamed(error.message);
    throw error;
  }
}

/** `winnower <job> <input…>` */
export function jobCommand(job: Job): Command {
  const command = new Command(job.name)
    .description(job.summary)
    .argument('[input...]', 'files, folders, globs, s3:// or http(s):// URLs, or - for standard input')
    .option(
      '--out <folder>',
      `write the results to this folder or s3:// prefix${job.oneFile ? ', to one file such as graph.nt.gz, or to - for standard output' : ''}`,
    )
    .option('--cloud [stack]', 'run on the deployed stack instead of here (default: Winnower)');
  for (const flag of flagsOf(job)) command.addOption(flag);
  return command
    .option('--dry-run', 'run only a short sample, and print the tasks, the likely time and the AWS cost')
    .option('--json', 'print summary.json on standard output, and nothing else there')
    .action(async (named: string[], flags: Flags) => {
      const { inputs, options } = await withDeskOpened(job.name, { inputs: named, options: flags });
      await runJob(job, inputs, options);
    });
}
