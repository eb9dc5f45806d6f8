import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { handlerOf } from '../../../shared/engine/cloud/lambda.ts';
import { cloudFiles, DEPLOYMENT_VARIABLE } from '../../../shared/engine/cloud/protocol.ts';
import { workFiles } from '../../../shared/engine/schedule/records.ts';
import { resolveRequest } from '../../../shared/engine/schedule/spec.ts';
import { saveJson } from '../../../shared/storage/storage.ts';
import { scratch, scratchFile } from '../../support/files.ts';
import { wordCount } from './word-count.ts';

beforeEach(() => {
  vi.stubEnv(DEPLOYMENT_VARIABLE, JSON.stringify({ largestTask: 5000 }));
  for (const level of ['info', 'error']) vi.spyOn(console, level).mockImplementation(() => {});
});
afterEach(() => vi.restoreAllMocks());

/** Begins a run of 9 bytes a line in local folders, and returns the steps that the state machine would take. */
async function begin(partitionSize, lines = 1000) {
  const job = wordCount();
  const attempt = { name: 'run', out: scratch(), work: join(scratch(), 'work') };
  const inputs = [scratchFile('in.txt', 'one word\n'.repeat(lines))];
  const order = await resolveRequest(job, { inputs, options: { partitionSize, workers: 2 } });
  await saveJson(cloudFiles.spec(attempt), { ...order, ...attempt });
  const take = (step, fields = {}) => handlerOf(job)({ step, attempt, ...fields });
  await take('begin');
  return {
    take,
    attempt,
    plan: (stage, last = { pending: 0 }) =>
      take('plan', { stage, last, lambdas: { map: 'small', reduce: 'large' } }),
    tickets: () => JSON.parse(readFileSync(cloudFiles.pending(attempt), 'utf8')),
  };
}

it('plans another round for the tasks that a round left, and gives the larger Lambda to later stages', async () => {
  const { take, plan, tickets } = await begin('3KB');
  let round = await plan('split');
  expect(round).toMatchObject({ pending: 3, workers: 2, lambda: 'small' });
  for (const ticket of tickets().slice(1)) await take('work', { ticket });
  round = await plan('split', round);
  expect(tickets()).toMatchObject([{ index: 0 }]);
  await take('work', { ticket: tickets()[0] });
  expect(await plan('split', round)).toMatchObject({ pending: 0 });
  expect(await plan('count')).toMatchObject({ lambda: 'large' });
  expect(console.info).toHaveBeenCalledWith(
    expect.objectContaining({ job: 'words', run: 'run', step: 'work', stage: 'split', task: 2 }),
  );
});

it("fails with the Map's own error when a round did nothing and no task said why", async () => {
  const { plan } = await begin('3KB');
  const caught = { Error: 'States.ItemReaderFailed', Cause: 'Access Denied' };
  await expect(plan('split', { ...(await plan('split')), caught })).rejects.toThrow(
    '3 tasks of the stage split left no receipt: Access Denied',
  );
});

it('fails with the error of the earliest task that failed', async () => {
  const { take, plan, tickets } = await begin('3KB');
  const round = await plan('split');
  const caught = {
    Error: 'Sandbox.Timedout',
    Cause: '{"errorMessage":"Task timed out after 900.00 seconds"}',
  };
  for (const ticket of tickets().slice(1).reverse()) await take('fail', { ticket, caught });
  await expect(plan('split', round)).rejects.toThrow(/^Task 1 of the stage split failed: Task timed out/);
});

it('refuses a partition that is too large for a Lambda', async () => {
  await expect((await begin('1MB')).plan('split')).rejects.toThrow(/9\.0 KB to read.*--partition-size/);
});

it('refuses a run that another build started', async () => {
  const step = handlerOf(wordCount())({ step: 'finish', attempt: { build: 'earlier' } });
  await expect(step).rejects.toThrow('Other code was deployed during the run');
});

it('leaves the results of a finished run alone when it is begun again', async () => {
  const { take, plan, tickets, attempt } = await begin('3KB');
  for (const stage of ['split', 'count', 'report']) {
    const round = await plan(stage);
    for (const ticket of tickets()) await take('work', { ticket });
    await plan(stage, round);
  }
  await take('finish', { last: { pending: 0 } });
  expect(await take('begin')).toMatchObject({ finished: true });
  expect(existsSync(join(attempt.out, 'summary.json'))).toBe(true);
  expect(existsSync(join(attempt.out, 'words/part-00000.parquet'))).toBe(true);
});

it('gives a call several of many tasks, charges for the call once, and names the task of a call that failed', async () => {
  const { take, plan, tickets, attempt } = await begin('1KB', 4000);
  const round = await plan('split');
  const calls = tickets();
  expect(calls.map(({ more }) => 1 + more.length)).toEqual(Array(9).fill(4));

  await take('work', { ticket: { ...calls[0], more: calls[0].more.slice(0, 1) } });
  const usage = [0, 1].map(
    (index) => JSON.parse(readFileSync(workFiles.receipt(attempt, 'split', index))).usage,
  );
  expect(usage).toMatchObject([
    { lambdaRequests: 1, stateTransitions: 2 },
    { lambdaRequests: 0, stateTransitions: 0 },
  ]);
  await take('fail', { ticket: calls[0], caught: { Error: 'Runtime.OutOfMemory', Cause: 'killed' } });
  await expect(plan('split', round)).rejects.toThrow(/^Task 2 of the stage split failed/);
});
