// Starts a run once, however often it is asked for.
import { type Failure, toFailure } from '../../shared/base/errors.ts';
import {
  type Attempt,
  BUILD,
  cloudFiles,
  readDeployment,
  shortHash,
} from '../../shared/engine/cloud/protocol.ts';
import { outputFiles } from '../../shared/engine/outputs/folder.ts';
import type { ResolvedRequest, RunSpec } from '../../shared/engine/schedule/spec.ts';
import { saveJson, storage } from '../../shared/storage/storage.ts';
import { type FoundAttempt, findAttempt, startAttempt } from './attempts.ts';

/** Who asks for a run. */
export interface Asking extends Pick<Attempt, 'upload' | 'requestId'> {
  /** When, if that may have been before an attempt that another upload started. */
  time?: number;
}

/** A run, or why there can be none. */
export interface Verdict {
  id: string;
  request?: ResolvedRequest;
  refusal?: Failure;
}

/** A refusal is named for its `subject`, such as the file that was uploaded. */
export async function judge(subject: unknown, request: Promise<ResolvedRequest>): Promise<Verdict> {
  try {
    return { id: (await request).id, request: await request };
  } catch (error) {
    return { id: shortHash(subject), refusal: { ...toFailure(error), stack: undefined } };
  }
}

/**
 * Starts the run on a job's state machine unless it is under way or has its results, and returns the name of its
 * attempt. A failed run is resumed by a new upload, and never by a repeat of the event that started it.
 */
export async function startRun(
  job: string,
  machine: string,
  { upload, requestId, time = Number.POSITIVE_INFINITY }: Asking,
  { id, request, refusal }: Verdict,
): Promise<string> {
  const { results, resumeWithinMs } = readDeployment();
  const out = cloudFiles.out(results, job, id);
  let last: FoundAttempt | undefined;
  let name = id;
  for (let count = 2; ; count++) {
    const found = await findAttempt(machine, name);
    if (!found) break;
    const isRepeat = found.upload === upload && found.requestId === requestId;
    if (isRepeat || found.status === 'RUNNING' || time < found.startedAt) return name;
    last = found;
    name = `${id}-${count}`;
  }
  if (last?.status === 'SUCCEEDED') {
    if (await storage.stat(outputFiles.summary(out))) return last.name;
    // Its shards went when it ended, so there is nothing to resume.
    last = undefined;
  }

  // A run that Step Functions has forgotten starts here too, and its first step finds that it has its results.
  const fresh = { work: cloudFiles.work(results, job, name), workSince: Date.now() };
  const { work, workSince } = last && fresh.workSince - last.workSince < resumeWithinMs ? last : fresh;
  const attempt: Attempt = { name, upload, requestId, build: BUILD, out, work, workSince, refusal };
  if (request) await saveJson(cloudFiles.spec(attempt), { ...request, out, work } satisfies RunSpec);
  await startAttempt(machine, attempt);
  return name;
}
