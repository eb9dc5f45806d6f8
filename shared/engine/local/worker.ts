// The entry of a worker thread: runs the tickets that its lane posts.
import { parentPort, workerData } from 'node:worker_threads';
import { toFailure } from '../../base/errors.ts';
import { fetchThrough } from '../../storage/relay.ts';
import { loadJob } from '../api/job.ts';
import type { Ticket } from '../schedule/records.ts';
import { runTask } from '../schedule/task.ts';
import { withVerification } from '../schedule/verify.ts';
import type { WorkerData, WorkerMessage } from './pool.ts';

const { url, spec, worker, relay }: WorkerData = workerData;
fetchThrough(relay);
const job = withVerification(await loadJob(url, spec.job), spec);
const post = (message: WorkerMessage): void => parentPort?.postMessage(message);

parentPort?.on('message', (ticket: Ticket) => {
  runTask(job, spec, ticket, { worker, onProgress: (progress) => post({ progress }) }).then(
    (settled) => post({ settled }),
    (error) => post({ failure: toFailure(error) }),
  );
});
