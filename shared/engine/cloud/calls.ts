// Starting a task on a stack costs as much as two seconds of its work, so a stage of many tasks sends several a call.
import type { Job } from '../api/job.ts';
import type { Ticket } from '../schedule/records.ts';
import type { RunSpec } from '../schedule/spec.ts';
import { runTask } from '../schedule/task.ts';
import { type Meter, startMeter } from './cost.ts';

/** What one call of a Lambda is to do. */
export interface Call extends Ticket {
  more?: Ticket[];
}

const MOST_TASKS_PER_CALL = 16;
/** So that no Lambda is left waiting for another's long last call. */
const CALLS_PER_WORKER = 4;
/** No task starts later in its call, so each has nearly all of the 15 minutes. The next round takes the rest. */
const LATEST_START_MS = 90_000;

export function callsFor(pending: Ticket[], workers: number): Call[] {
  const share = Math.floor(pending.length / (workers * CALLS_PER_WORKER));
  const each = Math.max(1, Math.min(MOST_TASKS_PER_CALL, share));
  return Array.from({ length: Math.ceil(pending.length / each) }, (_, call) => {
    const [first, ...more] = pending.slice(call * each, (call + 1) * each);
    return more.length > 0 ? { ...first, more } : first;
  });
}

export const ticketsOf = ({ more = [], ...first }: Call): Ticket[] => [first, ...more];

/** The first task's receipt bears the price of the call. */
export async function runCall(
  job: Job,
  spec: RunSpec,
  call: Call,
  worker: string,
  meter: Meter,
): Promise<void> {
  const startedAt = Date.now();
  for (const [i, ticket] of ticketsOf(call).entries()) {
    if (i > 0 && Date.now() - startedAt > LATEST_START_MS) return;
    const own = startMeter();
    const follower: Meter = () => ({ ...own(0), lambdaRequests: 0 });
    await runTask(job, spec, ticket, { worker, meter: i === 0 ? meter : follower });
  }
}
