// Runs one worker's share of a stage, and prints its `Usage`.
import { readFileSync } from 'node:fs';
import { runTask } from '../../shared/engine/schedule/task.ts';
import { builtJob, cpuSecondsSince, type Share, type Usage } from '../scale/by-stage.ts';

const { spec, tickets }: Share = JSON.parse(readFileSync(process.argv[2], 'utf8'));
const job = await builtJob(spec.job);
const start = process.cpuUsage();
for (const ticket of tickets) await runTask(job, spec, ticket, { worker: `process ${process.pid}` });

// `maxRSS` would start from the parent's.
const peakKilobytes = Number(/VmHWM:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))?.[1]);
console.log(
  JSON.stringify({ cpuSeconds: cpuSecondsSince(start), peakMegabytes: peakKilobytes / 1024 } satisfies Usage),
);
