// Runs a job as the cloud does, with new processes for each stage, so that each stage's memory shows alone.
import { execFile } from 'node:child_process';
import { rm } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { type Job, loadJob } from '../../shared/engine/api/job.ts';
import { advance } from '../../shared/engine/schedule/advance.ts';
import type { Ticket } from '../../shared/engine/schedule/records.ts';
import { type Request, type RunSpec, resolveRequest } from '../../shared/engine/schedule/spec.ts';
import { saveJson } from '../../shared/storage/storage.ts';
import { program } from '../measure.ts';

const WORKERS = 2;

export interface Usage {
  cpuSeconds: number;
  /** Of one worker. */
  peakMegabytes: number;
}

export interface StageUsage extends Usage {
  name: string;
  tasks: number;
}

/** What `bench/programs/run-tasks.ts` is given. */
export interface Share {
  spec: RunSpec;
  tickets: Ticket[];
}

export function builtJob(name: string): Promise<Job> {
  return loadJob(pathToFileURL(resolve(`dist/job-${name}.js`)).href, name);
}

export function cpuSecondsSince(start: NodeJS.CpuUsage): number {
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1e6;
}

export function totalOf(usages: Usage[]): Usage {
  return {
    cpuSeconds: usages.reduce((sum, { cpuSeconds }) => sum + cpuSeconds, 0),
    peakMegabytes: Math.max(0, ...usages.map(({ peakMegabytes }) => peakMegabytes)),
  };
}

async function runShare(spec: RunSpec, pending: Ticket[], worker: number): Promise<Usage> {
  const file = join(spec.work, `share-${worker}.json`);
  await saveJson(file, { spec, tickets: pending.filter((_, i) => i % WORKERS === worker) } satisfies Share);
  const [node, ...args] = program('run-tasks', file);
  return JSON.parse((await promisify(execFile)(node, args)).stdout);
}

/** The stages that had tasks. Their time includes planning. Everything in `out` is deleted afterwards. */
export async function runByStage(job: Job, request: Request, out: string): Promise<StageUsage[]> {
  const spec: RunSpec = { ...(await resolveRequest(job, request, WORKERS)), out, work: join(out, 'work') };
  const stages: StageUsage[] = [];
  await rm(out, { recursive: true, force: true });
  for (const { name } of job.stages) {
    const start = process.cpuUsage();
    const usages: Usage[] = [];
    let state = await advance(job, spec, name);
    for (; state.pending.length > 0; state = await advance(job, spec, name)) {
      const { pending } = state;
      const workers = Array.from({ length: Math.min(WORKERS, pending.length) }, (_, worker) => worker);
      usages.push(...(await Promise.all(workers.map((worker) => runShare(spec, pending, worker)))));
    }
    if (usages.length === 0) continue;
    const { cpuSeconds, peakMegabytes } = totalOf(usages);
    const tasks = state.tickets.length;
    stages.push({ name, tasks, cpuSeconds: cpuSeconds + cpuSecondsSince(start), peakMegabytes });
  }
  await rm(out, { recursive: true });
  return stages;
}
