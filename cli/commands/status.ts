import { Command } from 'commander';
import type { CloudRun } from '../../runtime/cloud/runs.ts';
import { UsageError } from '../../shared/base/errors.ts';
import { countOf, formatCount, formatSeconds, printable } from '../../shared/base/wording.ts';
import { alignColumns } from '../columns.ts';

interface Flags {
  cloud?: string | true;
  json?: boolean;
  debug?: boolean;
}

const LISTED_RUNS = 20;

function stateOf({ status, progress }: CloudRun): string {
  // With all tasks done, it was the plan of this stage or the next that failed.
  if (!progress || (status !== 'running' && progress.tasksDone === progress.tasks)) return status;
  return `${status} in ${progress.stage}, ${formatCount(progress.tasksDone)}/${countOf(progress.tasks, 'task')}`;
}

const startOf = ({ startedAt }: CloudRun): string => startedAt.toISOString().slice(0, 16).replace('T', ' ');

/** A table with a row for each run, and the cause below each that failed. */
function overview(runs: CloudRun[]): string[] {
  const head = ['RUN', 'STARTED (UTC)', 'TIME', 'STATUS', 'UPLOAD'];
  const rows = runs.map((run) => [
    run.run,
    startOf(run),
    formatSeconds(run.seconds),
    stateOf(run),
    run.upload,
  ]);
  const [titles, ...lines] = alignColumns([head, ...rows]);
  return [
    titles,
    ...runs.flatMap(({ failure }, i) => [lines[i], ...(failure ? [`  ${failure.message}`] : [])]),
  ];
}

function details(run: CloudRun, debug?: boolean): string[] {
  const { failure, status } = run;
  return [
    `Run      ${run.run} of ${run.job}`,
    `Upload   ${run.upload}`,
    `Started  ${startOf(run)} UTC`,
    `Status   ${stateOf(run)}, after ${formatSeconds(run.seconds)}`,
    ...(status === 'succeeded' ? [`Results  ${run.out}/`] : []),
    ...(failure ? [`Cause    ${failure.message}`] : []),
    ...(debug && failure?.stack ? failure.stack.split('\n') : []),
  ];
}

async function showStatus(name: string | undefined, { cloud, json, debug }: Flags): Promise<void> {
  // `winnower --help` loads every command, and need not load the AWS SDK.
  const [{ findStack }, { listRuns, listWaiting }] = await Promise.all([
    import('../../runtime/cloud/stack.ts'),
    import('../../runtime/cloud/runs.ts'),
  ]);
  const stack = await findStack(cloud === true ? undefined : cloud);
  const runs = await listRuns(stack, name ? 1 : LISTED_RUNS, name);
  if (name && runs.length === 0) {
    throw new UsageError(
      `The stack ${stack.name} has no run named ${name}. \`winnower status\` lists its runs.`,
    );
  }
  if (json) return console.log(JSON.stringify(name ? runs[0] : runs, null, 2));
  if (name) return console.log(details(runs[0], debug).map(printable).join('\n'));
  const lines = [
    `Inbox    s3://${stack.inbox}`,
    `Results  s3://${stack.results}`,
    ...(await listWaiting(stack)).map((lack) => `Waiting  ${lack}`),
    '',
    ...(runs.length > 0
      ? overview(runs)
      : [`No runs yet. An upload to s3://${stack.inbox}/<job>/ starts one.`]),
  ];
  console.log(lines.map(printable).join('\n'));
}

export const command = new Command('status')
  .description('Show the runs on the stack, their progress and their failures')
  .argument('[run]', "a run's name, or its first characters")
  .option('--cloud [stack]', 'the deployed stack (default: Winnower)')
  .option('--json', 'print the same as JSON')
  .action((name: string | undefined, _flags, self: Command) => showStatus(name, self.optsWithGlobals()));
