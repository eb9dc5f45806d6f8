import { Command } from 'commander';
import type { CloudRequest } from '../runtime/cloud/run-there.ts';
import { UsageError } from '../shared/base/errors.ts';
import type { Job } from '../shared/engine/api/job.ts';
import type { Summary } from '../shared/engine/outputs/summary.ts';
import { withDeskOpened } from './desk-input.ts';
import { flagsOf } from './flags.ts';
import { printOutcome } from './outcome.ts';
import { ProgressDisplay } from './progress.ts';
import { runHere } from './run-here.ts';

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

/** `winnower <job> <input…>` */
export function jobCommand(job: Job): Command {
  const command = new Command(job.name)
    .description(job.summary)
    .argument('[input...]', 'files, folders, globs, s3:// or http(s):// URLs')
    .option('--out <folder>', 'write the results to this folder or s3:// prefix')
    .option('--cloud [stack]', 'run on the deployed stack instead of here (default: Winnower)');
  for (const flag of flagsOf(job)) command.addOption(flag);
  return command
    .option('--dry-run', 'run only a short sample, and print the tasks, the likely time and the AWS cost')
    .option('--json', 'print summary.json on standard output, and nothing else there')
    .action(async (named: string[], { out, cloud, dryRun, json, ...flags }: Flags) => {
      const { inputs, options } = await withDeskOpened(job.name, { inputs: named, options: flags });
      if (dryRun) return (await import('./dry-run.ts')).dryRun(job, { inputs, options }, json);
      if (cloud !== undefined) {
        const stack = cloud === true ? undefined : cloud;
        const ended = await followOnStack(job, { inputs, options, out, stack });
        return printOutcome(job, ended.summary, ended.out, json);
      }
      if (!out) throw new UsageError('Say where the results go, with --out <folder>, or pass --cloud.');
      printOutcome(job, await runHere(job, { inputs, options, out }), out, json);
    });
}
