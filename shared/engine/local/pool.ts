import { availableParallelism } from 'node:os';
import { MessageChannel, type MessagePort, Worker } from 'node:worker_threads';
import { type Failure, fromFailure, RunError, toFailure } from '../../base/errors.ts';
import { serveFetches } from '../../storage/relay.ts';
import type { Job } from '../api/job.ts';
import type { Ticket } from '../schedule/records.ts';
import type { RunSpec } from '../schedule/spec.ts';
import { runTask } from '../schedule/task.ts';

/** Runs one task at a time. */
export interface Lane {
  /** Resolves as `runTask` does. */
  run(ticket: Ticket, onProgress: (bytes: number) => void): Promise<boolean>;
  close(): Promise<void>;
}

export interface WorkerData {
  url: string;
  spec: RunSpec;
  worker: string;
  relay: MessagePort;
}

export type WorkerMessage = { progress: number } | { settled: boolean } | { failure: Failure };

/** With one worker a thread would only add its start-up time. */
function inlineLane(job: Job, spec: RunSpec): Lane {
  return {
    run: (ticket, onProgress) => runTask(job, spec, ticket, { worker: 'thread 1', onProgress }),
    close: async () => {},
  };
}

/** A thread that dies this often in one task is killed by the task, and not by chance. */
const MOST_DEATHS = 3;
/** About the smallest task that is planned, so that no thread starts early for nothing. */
const BYTES_PER_EARLY_THREAD = 4 << 20;

/** Twice Node's young heap, so that a batch of rows is dead before it is collected. */
const RESOURCE_LIMITS = { maxYoungGenerationSizeMb: 96 };

type Reply = Exclude<WorkerMessage, { progress: number }> | { death: string };

/** Runs its tasks in a thread, and in a new one when that has died. */
class ThreadLane implements Lane {
  private thread: Worker | undefined;
  private listener: ((message: WorkerMessage | Reply) => void) | undefined;

  constructor(private readonly data: Omit<WorkerData, 'relay'>) {}

  start(): Worker {
    if (this.thread) return this.thread;
    const { port1, port2: relay } = new MessageChannel();
    serveFetches(port1, async (range, signal) =>
      (await import('../../storage/http.ts')).fetchPiece(range, signal),
    );
    const workerData: WorkerData = { ...this.data, relay };
    // A thread inherits `--input-type` from `node -e`, and with that flag it refuses to start from a file.
    const start = `import(${JSON.stringify(new URL('./worker.js', import.meta.url).href)})`;
    const thread = new Worker(start, {
      eval: true,
      workerData,
      transferList: [relay],
      resourceLimits: RESOURCE_LIMITS,
    });
    let cause: string | undefined;
    thread.on('message', (message: WorkerMessage) => this.listener?.(message));
    thread.on('error', (error: NodeJS.ErrnoException) => {
      const outOfMemory = error?.code === 'ERR_WORKER_OUT_OF_MEMORY';
      cause = outOfMemory
        ? 'it ran out of memory. Pass a smaller --partition-size'
        : toFailure(error).message;
    });
    thread.on('exit', (status) => {
      port1.close();
      this.thread = undefined;
      this.listener?.({ death: cause ?? `it ended with status ${status}` });
    });
    this.thread = thread;
    return thread;
  }

  async run(ticket: Ticket, onProgress: (bytes: number) => void): Promise<boolean> {
    for (let deaths = 1; ; deaths++) {
      const reply = await new Promise<Reply>((resolve) => {
        this.listener = (message) =>
          'progress' in message ? onProgress(message.progress) : resolve(message);
        this.start().postMessage(ticket);
      });
      if ('settled' in reply) return reply.settled;
      if ('failure' in reply) throw fromFailure(reply.failure);
      if (deaths === MOST_DEATHS) {
        throw new RunError(
          `A worker died ${deaths} times in task ${ticket.index} of ${ticket.stage}: ${reply.death}.`,
        );
      }
    }
  }

  async close(): Promise<void> {
    await this.thread?.terminate();
  }
}

/** The threads that are sure to get a task start at once, and load the job while the first stage is planned. */
export function openLanes(job: Job, spec: RunSpec): Lane[] {
  if (spec.workers === 1) return [inlineLane(job, spec)];
  const lanes = Array.from(
    { length: spec.workers },
    (_, i) => new ThreadLane({ url: job.url, spec, worker: `thread ${i + 1}` }),
  );
  const bytes = spec.inputs.reduce((sum, { size }) => sum + size, 0);
  const early = Math.min(availableParallelism(), 1 + Math.floor(bytes / BYTES_PER_EARLY_THREAD));
  for (const lane of lanes.slice(0, early)) lane.start();
  return lanes;
}
