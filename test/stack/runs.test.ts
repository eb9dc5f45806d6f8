import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { DescribeExecutionCommand } from '@aws-sdk/client-sfn';
import { expect, it, vi } from 'vitest';
import { stepFunctions } from '../../runtime/cloud/clients.ts';
import { followUpload, listRuns } from '../../runtime/cloud/runs.ts';
import { findStack } from '../../runtime/cloud/stack.ts';
import { collect } from '../../shared/base/concurrency.ts';
import { InputError } from '../../shared/base/errors.ts';
import { resolveRequest } from '../../shared/engine/schedule/spec.ts';
import { storage } from '../../shared/storage/storage.ts';
import { scratchFile } from '../support/files.ts';
import { runJob, winnower } from '../support/runs.ts';
import { serve, webFiles } from '../support/servers.ts';
import { describeOnStack, expectSameOnStack, resultsOf, runOnStack, upload } from '../support/stack.ts';
import { deliver, hearNotices, resourceNamed } from '../support/stack-calls.ts';
import { isGranted } from '../support/stack-grants.ts';
import { trial } from './trial-job.ts';

/** 2,000 words in three partitions of 4KB. */
const TEXT = Array.from({ length: 1000 }, (_, i) => `word${i % 97} and${i % 7}\n`).join('');

async function attemptsOf(run) {
  return (await listRuns(await findStack(), 100, run.run.split('-')[0])).map((attempt) => attempt.run).sort();
}

async function attemptOf({ run }) {
  const machine = (await findStack()).machines.get('trial');
  const executionArn = `${machine.replace(':stateMachine:', ':execution:')}:${run}`;
  return JSON.parse((await stepFunctions.send(new DescribeExecutionCommand({ executionArn }))).input);
}

/** Delivers the event of a run's upload again or, under another request id, that of a new upload of its bytes. */
async function repeatEvent(run, requestId?) {
  const { version } = await storage.stat(`s3://${(await findStack()).inbox}/${run.upload}`);
  const object = { key: encodeURIComponent(run.upload).replaceAll('%20', '+'), etag: JSON.parse(version) };
  await deliver('trial', { detail: { object, 'request-id': requestId ?? (await attemptOf(run)).requestId } });
}

describeOnStack('trial', () => {
  it("gives a local run's rows from a manifest with several inputs and a file option", async () => {
    const inputs = [scratchFile('a.txt', TEXT), scratchFile('b.txt', 'one more line\n')];
    const options = { partitionSize: '4KB', notes: scratchFile('notes.txt', 'noted'), workers: 50 };
    const { summary, run } = await expectSameOnStack(trial, inputs, options);
    expect(summary.counts).toEqual({ words: 2003 });
    expect(summary.stages[0].tasks).toBe(4);
    expect(summary.stages[0].workers).toBeGreaterThan(1);
    expect(summary.options.workers, "what the account's quota leaves").toBe(3);
    const left = await collect(storage.list((await attemptOf(run)).work));
    expect(left.filter(({ location }) => location.includes('/shards/'))).toEqual([]);
  });

  it("runs an upload of any name with the deployment's defaults, once, and gives notice", async () => {
    const notices = await hearNotices('runs');
    const key = 'trial/März 1+1 100%.txt';
    await upload('files/default notes.txt', 'by default');
    await upload(key, TEXT);
    const { out, summary, run } = await resultsOf(key);
    expect(summary.counts).toEqual({ words: 2000 });
    expect(summary.stages[0].tasks).toBe(3);
    expect(readFileSync(join(out, 'notes.txt'), 'utf8')).toBe('by default');
    await expect.poll(notices, { timeout: 60_000 }).toContain(`Run ${run.run} ended as SUCCEEDED`);

    await repeatEvent(run);
    await repeatEvent(run, 'the same bytes again');
    expect(await attemptsOf(run)).toEqual([run.run]);
  });

  it('fails a run whose task fails, says why, and resumes it at a new upload only', async () => {
    const stack = await findStack();
    const key = 'trial/gated.run.json';
    const options = { 'partition-size': '4KB', fault: 'throw', gate: `s3://${stack.inbox}/files/gate` };
    await upload('files/gated.txt', TEXT);
    await upload(key, JSON.stringify({ inputs: ['files/gated.txt'], options }));
    const failed = await followUpload(stack, key);
    const cause = 'Task 1 of the stage split failed: The gate is shut.';
    expect((await winnower(['status'])).stdout).toMatch(
      new RegExp(`^${failed.run} .* failed in split, 2/3 tasks +${key}\n  ${cause}$`, 'm'),
    );
    expect((await winnower(['status', failed.run.slice(0, 8)])).stdout).toContain(`Cause    ${cause}`);
    expect(await storage.stat(`${failed.out}/summary.json`)).toBeUndefined();

    await upload('files/gate', 'open');
    await repeatEvent(failed);
    expect(await attemptsOf(failed)).toEqual([failed.run]);

    const receipt = `${(await attemptOf(failed)).work}/split/receipts/0.json`;
    const before = await storage.stat(receipt);
    await repeatEvent(failed, 'a new upload');
    const { summary, run } = await resultsOf(key);
    expect(run).toMatchObject({ run: `${failed.run}-2`, out: failed.out });
    expect(summary.counts).toEqual({ words: 2000 });
    expect(await storage.stat(receipt)).toEqual(before);
  });

  it('leaves the results alone of a run that Step Functions has forgotten', async () => {
    const { inbox, results } = await findStack();
    await upload('files/forgotten.txt', TEXT);
    const inputs = [`s3://${inbox}/files/forgotten.txt`];
    const out = `s3://${results}/trial/${(await resolveRequest(trial, { inputs })).id}`;
    await runJob(trial, inputs, {}, out);
    const before = await collect(storage.list(out));
    await upload('trial/forgotten.run.json', JSON.stringify({ inputs }));
    expect((await resultsOf('trial/forgotten.run.json')).run).toMatchObject({ out, status: 'succeeded' });
    expect(await collect(storage.list(out))).toEqual(before);
  });

  it("keeps the deployment's defaults for a manifest that asks, and gives web servers its contact", async () => {
    const handler = vi.fn(webFiles({ '/gate': 'open' }));
    const options = { fault: 'throw', gate: `${(await serve(handler)).url}/gate` };
    await upload('files/default notes.txt', 'by default');
    await upload('files/kept.txt', TEXT);
    await upload(
      'trial/kept.run.json',
      JSON.stringify({ inputs: 'files/kept.txt', defaults: true, options }),
    );
    const { out } = await resultsOf('trial/kept.run.json');
    expect(readFileSync(join(out, 'notes.txt'), 'utf8')).toBe('by default');
    expect(handler.mock.calls[0][0].headers['user-agent']).toContain('ops@example.org');
  });

  it('names the task whose Lambda died', async () => {
    const run = runOnStack(trial, scratchFile('a.txt', TEXT), { partitionSize: '8KB', fault: 'exit' });
    await expect(run).rejects.toThrow(/^Task 1 of the stage split failed: .*exit status 3/);
  });

  it('reports bad input as a local run does, with its file and place', async () => {
    const run = runOnStack(trial, scratchFile('loud.txt', `${TEXT}hey!\n`), { partitionSize: '8KB' });
    await expect(run).rejects.toThrow(InputError);
    await expect(run).rejects.toThrow(/loud\.txt.*11,890.*no shouting/);
  });

  it("grants a job's Lambdas neither the inbox to write nor another job's files", async () => {
    const { inbox, results } = await findStack();
    const role = await resourceNamed('JobstrialWorkerRole');
    const may = (operation, Bucket, Key) => isGranted({ role, operation, Bucket, Key });
    expect(await may('PutObject', results, 'trial/run/report.html')).toBe(true);
    expect(await may('PutObject', inbox, 'trial/loop.txt')).toBe(false);
    expect(await may('PutObject', results, 'wikidata/run/report.html')).toBe(false);
    expect(await may('GetObject', inbox, 'wikidata/dump.xml')).toBe(false);
    expect(await may('GetObject', 'allowed', 'open/a.txt')).toBe(true);
    expect(await may('GetObject', 'allowed', 'opener/a.txt')).toBe(false);
  });
});
