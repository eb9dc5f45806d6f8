import { appendFileSync, readFileSync } from 'node:fs';
import { defineJob } from '../../../shared/engine/api/job.ts';
import { wordCount } from './word-count.ts';

const { TASK_LOG, DEATHS, HOLD } = process.env;

/** Logs each task. The second one ends its thread the first DEATHS times, and with HOLD never ends. */
function onTask(stage, index) {
  if (!TASK_LOG) return;
  appendFileSync(TASK_LOG, `${stage} ${index}\n`);
  if (stage !== 'split' || index !== 1) return;
  if (readFileSync(TASK_LOG, 'utf8').match(/^split 1$/gm).length <= Number(DEATHS)) process.exit(9);
  if (HOLD) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
}

export const words = defineJob({ ...wordCount(onTask), url: import.meta.url });
