import { locate } from '../../storage/locations.ts';
import { copyFile, loadJsonShard, storage } from '../../storage/storage.ts';
import type { FileInfo } from '../../storage/store.ts';
import type { Job } from '../api/job.ts';
import { finishRun } from '../outputs/finish.ts';
import { outputFiles, outputFolder } from '../outputs/folder.ts';
import { finishSwaps, writeResults } from '../outputs/results.ts';
import type { Summary } from '../outputs/summary.ts';
import { advance, type StageState } from '../schedule/advance.ts';
import type { Ticket } from '../schedule/records.ts';
import { type Request, type RunSpec, resolveRequest } from '../schedule/spec.ts';
import { withVerification } from '../schedule/verify.ts';
import { type Lane, openLanes } from './pool.ts';

/** How far a stage has come. */
export interface Progress {
  stage: string;
  tasks: number;
  tasksDone: number;
  /** Of input; 0 in a stage that reads only shards. */
  bytes: number;
  bytesDone: number;
}

export interface LocalRequest extends Request {
  out: string;
  onProgress?(progress: Progress): void;
}

// An unconfirmed error ends a round at once, so that bad input is reported early. In a file where guesses are often wrong
// that would mean a round per guess, so later rounds run to their end.
const ROUNDS_ENDED_BY_ERROR = 3;

/** Runs a job on this machine's cores, or resumes it. */
export async function runLocally(job: Job, request: LocalRequest): Promise<Summary> {
  const out = await outputFolder(request.out);
  const swapped = await finishSwaps(job, request, out);
  const resolved = await resolveRequest(job, request);
  // All that was left of this very run was the end of its swap.
  if (swapped === resolved.id) return loadJsonShard<Summary>(outputFiles.summary(out));
  return writeResults(out, resolved, (spec) =>
    runStages(withVerification(job, spec), withCopies(spec), request.onProgress),
  );
}

async function runStages(
  job: Job,
  spec: RunSpec,
  onProgress?: (progress: Progress) => void,
): Promise<Summary> {
  const lanes = openLanes(job, spec);
  try {
    await makeCopies(spec);
    for (const { name } of job.stages) {
      for (let round = 0; ; round++) {
        const state = await advance(job, spec, name);
        if (state.pending.length === 0) break;
        await runRound(lanes, state, round < ROUNDS_ENDED_BY_ERROR, onProgress);
      }
    }
    return await finishRun(job, spec);
  } finally {
    await Promise.all(lanes.map((lane) => lane.close()));
  }
}

/** Each task would download a file from its start if its server ignores ranges, so tasks read a copy. */
function withCopies(spec: RunSpec): RunSpec {
  let copies = 0;
  const marked = (files: FileInfo[]): FileInfo[] =>
    files.map((file) =>
      file.sequential ? { ...file, copy: locate(spec.work, `_copies/${copies++}`) } : file,
    );
  const files = Object.entries(spec.files).map(([option, named]) => [option, marked(named)]);
  return { ...spec, inputs: marked(spec.inputs), files: Object.fromEntries(files) };
}

async function makeCopies({ inputs, files }: RunSpec): Promise<void> {
  for (const { copy, ...file } of [inputs, ...Object.values(files)].flat()) {
    if (copy && !(await storage.stat(copy))) await copyFile(file, copy);
  }
}

/** Hands the pending tickets to the lanes. After a failure, tasks under way are left to write their receipts. */
async function runRound(
  lanes: Lane[],
  { tickets, pending }: StageState,
  endAtError: boolean,
  onProgress?: (progress: Progress) => void,
): Promise<void> {
  const bytesOf = (some: Ticket[]): number => some.reduce((sum, ticket) => sum + ticket.bytes, 0);
  const progress: Progress = {
    stage: tickets[0].stage,
    tasks: tickets.length,
    tasksDone: tickets.length - pending.length,
    bytes: bytesOf(tickets),
    bytesDone: bytesOf(tickets) - bytesOf(pending),
  };
  onProgress?.({ ...progress });

  const failures: { index: number; error: unknown }[] = [];
  let next = 0;
  async function drive(lane: Lane): Promise<void> {
    while (next < pending.length) {
      const ticket = pending[next++];
      let counted = 0;
      const count = (bytes: number): void => {
        progress.bytesDone += bytes - counted;
        counted = bytes;
        onProgress?.({ ...progress });
      };
      try {
        if (!(await lane.run(ticket, count)) && endAtError) next = pending.length;
        progress.tasksDone++;
        count(ticket.bytes);
      } catch (error) {
        failures.push({ index: ticket.index, error });
        next = pending.length;
      }
    }
  }
  await Promise.all(lanes.map(drive));
  if (failures.length > 0) throw failures.sort((a, b) => a.index - b.index)[0].error;
}
