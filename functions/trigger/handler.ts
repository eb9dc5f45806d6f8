// An upload to the inbox starts a run.

import { type Failure, toFailure } from '../../shared/base/errors.ts';
import type { Job } from '../../shared/engine/api/job.ts';
import {
  type Answer,
  type Attempt,
  BUILD,
  cloudFiles,
  type Deployment,
  readDeployment,
  shortHash,
} from '../../shared/engine/cloud/protocol.ts';
import { SUMMARY_FILE } from '../../shared/engine/outputs/folder.ts';
import type { ResolvedRequest, RunSpec } from '../../shared/engine/schedule/spec.ts';
import { saveJson, storage } from '../../shared/storage/storage.ts';
import type { FileInfo } from '../../shared/storage/store.ts';
import { executionArn, type FoundAttempt, findAttempt, startAttempt } from './attempts.ts';
import { requestOf } from './request.ts';

/** S3's "Object Created" event, as EventBridge delivers it. */
interface UploadEvent {
  detail: { object: { key: string; etag: string }; 'request-id': string };
}

interface Upload {
  key: string;
  file: FileInfo;
  requestId: string;
}

/** A run, or why there can be none. */
interface Verdict {
  id: string;
  request?: ResolvedRequest;
  refusal?: Failure;
}

/** As in a folder of inputs, names such as `_SUCCESS` and `.DS_Store` are not data, and nor is a folder. */
const NOT_DATA = /\/[._]|\/$/;

export function triggerOf(job: Job): (event: UploadEvent) => Promise<void> {
  return async ({ detail }) => {
    const deployment = readDeployment();
    const machine = String(process.env.WINNOWER_MACHINE);
    const upload = await findUpload(deployment.inbox, detail);
    if (!upload) {
      console.info({ job: job.name, step: 'trigger', upload: detail.object.key, ignored: true });
      return;
    }
    const verdict = await judge(job, upload, deployment);
    const run = await startOnce(job, machine, deployment, upload, verdict);
    const answer: Answer = { execution: executionArn(machine, run) };
    await saveJson(cloudFiles.answer(deployment.results, job.name, upload.key), answer);
    console.info({ job: job.name, run, step: 'trigger', upload: upload.key });
  };
}

/** A key may come form-encoded, percent-encoded or as it is. */
function readingsOf(key: string): Set<string> {
  try {
    return new Set([decodeURIComponent(key.replaceAll('+', ' ')), decodeURIComponent(key), key]);
  } catch {
    return new Set([key]);
  }
}

/** Undefined for what is not data, and for an object since deleted or replaced: that has an event of its own. */
async function findUpload(
  inbox: string,
  { object, 'request-id': requestId }: UploadEvent['detail'],
): Promise<Upload | undefined> {
  if (NOT_DATA.test(object.key)) return undefined;
  for (const key of readingsOf(object.key)) {
    const file = await storage.stat(`s3://${inbox}/${key}`);
    if (file?.version.replaceAll('"', '') === object.etag) return { key, file, requestId };
  }
  return undefined;
}

async function judge(job: Job, upload: Upload, deployment: Deployment): Promise<Verdict> {
  try {
    const request = await requestOf(job, upload.file, deployment);
    return { id: request.id, request };
  } catch (error) {
    return { id: shortHash(upload.file), refusal: { ...toFailure(error), stack: undefined } };
  }
}

/**
 * Starts the run unless it is under way or has its results, and returns the name of its attempt.
 * A failed run is resumed by a new upload, and never by a repeat of the event that started it.
 */
async function startOnce(
  job: Job,
  machine: string,
  { results, resumeWithinMs }: Deployment,
  { key, requestId }: Upload,
  { id, request, refusal }: Verdict,
): Promise<string> {
  const out = cloudFiles.out(results, job.name, id);
  let last: FoundAttempt | undefined;
  let name = id;
  for (let count = 2; ; count++) {
    const found = await findAttempt(machine, name);
    if (!found) break;
    if (found.upload === key && found.requestId === requestId) return name;
    last = found;
    name = `${id}-${count}`;
  }
  if (last?.status === 'RUNNING') return last.name;
  if (last?.status === 'SUCCEEDED') {
    if (await storage.stat(`${out}/${SUMMARY_FILE}`)) return last.name;
    // Its shards went when it ended, so there is nothing to resume.
    last = undefined;
  }

  const fresh = { work: cloudFiles.work(results, job.name, name), workSince: Date.now() };
  const { work, workSince } = last && fresh.workSince - last.workSince < resumeWithinMs ? last : fresh;
  const attempt: Attempt = { name, upload: key, requestId, build: BUILD, out, work, workSince, refusal };
  if (request) await saveJson(cloudFiles.spec(attempt), { ...request, out, work } satisfies RunSpec);
  await startAttempt(machine, attempt);
  return name;
}
