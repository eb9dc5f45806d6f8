// An upload to the inbox starts a run.

import type { Job } from '../../shared/engine/api/job.ts';
import { type Answer, cloudFiles, readDeployment, type Waiting } from '../../shared/engine/cloud/protocol.ts';
import { saveJson, storage } from '../../shared/storage/storage.ts';
import type { FileInfo } from '../../shared/storage/store.ts';
import { executionArn } from './attempts.ts';
import { type Arrival, awaitArrival } from './dumps.ts';
import { isManifest, requestOf } from './request.ts';
import { judge, startRun } from './start.ts';

/** S3's "Object Created" event, as EventBridge delivers it. */
interface UploadEvent {
  time?: string;
  detail: { object: { key: string; etag: string }; 'request-id': string };
}

interface Upload {
  key: string;
  file: FileInfo;
  requestId: string;
}

/** As in a folder of inputs, names such as `_SUCCESS` and `.DS_Store` are not data, and nor is a folder. */
const NOT_DATA = /\/[._]|\/$/;

export function triggerOf(job: Job): (event: UploadEvent) => Promise<void> {
  return async ({ detail, time }) => {
    const deployment = readDeployment();
    const { inbox, results } = deployment;
    const machine = String(process.env.WINNOWER_MACHINE);
    const log = (fields: object): void =>
      console.info({ job: job.name, step: 'trigger', upload: detail.object.key, ...fields });
    const upload = await findUpload(inbox, detail);
    if (!upload) return log({ ignored: true });

    const { key, file, requestId } = upload;
    const arrival: Arrival = isManifest(key)
      ? { kind: 'alone' }
      : await awaitArrival(file.location, `s3://${inbox}/${job.name}`);
    if (arrival.kind === 'waiting') {
      await saveJson(cloudFiles.waiting(results, job.name, arrival.folder), {
        upload: key,
      } satisfies Waiting);
      return log({ waiting: arrival.lack });
    }
    const subject = arrival.kind === 'whole' ? await storage.stat(arrival.list) : file;
    if (arrival.kind === 'spare' || !subject) return log({ ignored: true });
    if (deployment.ledger && !isManifest(key)) {
      const turn = { upload: key, requestId, subject };
      await saveJson(cloudFiles.turn(inbox, turn), turn);
      return log({ waiting: 'It waits for its turn at the ledger.' });
    }

    // Each of a dump's last files may find it whole, even after the run of another has failed.
    const asking = {
      upload: key,
      requestId,
      ...(arrival.kind === 'whole' && time && { time: Date.parse(time) }),
    };
    const run = await startRun(
      job.name,
      machine,
      asking,
      await judge(subject, requestOf(job, subject, deployment)),
    );
    await saveJson(cloudFiles.answer(results, job.name, key), {
      execution: executionArn(machine, run),
    } satisfies Answer);
    log({ run, upload: key });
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
