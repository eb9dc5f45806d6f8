import { randomUUID } from 'node:crypto';
import { fromFailure, RunError, UsageError } from '../../shared/base/errors.ts';
import type { Job } from '../../shared/engine/api/job.ts';
import { parseOptions } from '../../shared/engine/api/options.ts';
import { MANIFEST_SUFFIX } from '../../shared/engine/cloud/protocol.ts';
import type { Progress } from '../../shared/engine/local/runner.ts';
import { outputFiles, outputFolder } from '../../shared/engine/outputs/folder.ts';
import { finishSwaps, writeResults } from '../../shared/engine/outputs/results.ts';
import type { Summary } from '../../shared/engine/outputs/summary.ts';
import type { Request } from '../../shared/engine/schedule/spec.ts';
import { loadJsonShard, saveJson } from '../../shared/storage/storage.ts';
import { type CloudRun, followUpload } from './runs.ts';
import { type DeployedStack, findStack } from './stack.ts';
import { downloadResults, findLocalFiles, uploadFiles, withLocalNames } from './transfer.ts';

export interface CloudRequest extends Request {
  /** The stack's name, if it is not the usual one. */
  stack?: string;
  /** Where to copy the results. */
  out?: string;
  /** Hears of the run once the stack has it. */
  onStart?(run: CloudRun, stack: string): void;
  onProgress?(progress: Progress): void;
}

/** Uploads a manifest and follows its run until that ends. */
async function runManifest(
  stack: DeployedStack,
  job: Job,
  manifest: Request,
  { onStart, onProgress }: CloudRequest,
): Promise<CloudRun> {
  const key = `${job.name}/command-${randomUUID().slice(0, 8)}${MANIFEST_SUFFIX}`;
  await saveJson(`s3://${stack.inbox}/${key}`, manifest);
  let announced = false;
  let shown: CloudRun['progress'];
  return followUpload(stack, key, (run) => {
    const { status, progress } = run;
    if (!announced) onStart?.(run, stack.name);
    announced = true;
    // A stage's last tasks usually end between two looks.
    const ended = status === 'succeeded' || (progress && progress.stage !== shown?.stage);
    if (shown && ended) onProgress?.({ ...shown, tasksDone: shown.tasks, bytesDone: shown.bytes });
    if (progress) onProgress?.(progress);
    shown = progress;
  });
}

/** A run on a deployed stack. `out` is where its results are. */
export async function runThere(job: Job, request: CloudRequest): Promise<{ summary: Summary; out: string }> {
  const options = parseOptions(job, request.options ?? {});
  const out = request.out && (await outputFolder(request.out));
  await finishSwaps(job, request, out);
  const local = await findLocalFiles(job, request);
  const stack = await findStack(request.stack);
  if (!stack.machines.has(job.name)) {
    const deployed = [...stack.machines.keys()].join(', ');
    throw new UsageError(
      `The stack ${stack.name} runs ${deployed}, and not ${job.name}. Deploy it with that job.`,
    );
  }
  const { onProgress } = request;
  const perform = async (folder?: string): Promise<{ summary: Summary; out: string }> => {
    const run = await runManifest(stack, job, await uploadFiles(stack, request, local, onProgress), request);
    const { failure } = run;
    if (failure) throw fromFailure({ ...failure, message: withLocalNames(failure.message, stack, local) });
    if (run.status === 'stopped') throw new RunError('The run was stopped. The same command resumes it.');
    if (folder) await downloadResults(run.out, folder, onProgress);
    const summary = await loadJsonShard<Summary>(outputFiles.summary(run.out));
    // The stack knows nothing of the files that were passed over here.
    summary.warnings = [...new Set([...summary.warnings, ...local.warnings])];
    return { summary, out: request.out || run.out };
  };
  if (!out) return perform();
  // A download is never resumed, so its id is new each time.
  const download = { ...local, id: randomUUID(), job: job.name, options, workers: 1 };
  return writeResults(out, download, (spec) => perform(spec.out));
}
