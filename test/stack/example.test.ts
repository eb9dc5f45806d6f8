import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { beforeAll, expect, inject, it } from 'vitest';
import { scratch, scratchFile } from '../support/files.ts';
import { describeOnStack, expectSameResults } from '../support/stack.ts';
import { expectCallsGranted } from '../support/stack-grants.ts';

const linesOf = (name) =>
  readFileSync(join(inject('stack').folder, name), 'utf8')
    .split('\n')
    .slice(0, -1);

async function runExample(input, ...stack) {
  const out = scratch();
  await promisify(execFile)(process.execPath, [
    join(inject('stack').folder, 'example/main.js'),
    input,
    out,
    ...stack,
  ]);
  return { out, summary: JSON.parse(readFileSync(join(out, 'summary.json'), 'utf8')) };
}

describeOnStack('words', () => {
  let there: Awaited<ReturnType<typeof runExample>>;
  let here: typeof there;

  beforeAll(async () => {
    const input = scratchFile('text.txt', 'The cat and the dog, of old\n'.repeat(200_000));
    [there, here] = await Promise.all([runExample(input, 'Winnower'), runExample(input)]);
  }, 300_000);

  it("gives a local run's rows", async () => {
    expect(there.summary.counts).toEqual({ words: 1_200_000 });
    await expectSameResults(there, here);
    await expectCallsGranted();
  });

  it('counts the Lambdas and the transitions of its steps', () => {
    const { stages, cost } = there.summary;
    expect(stages.map(({ tasks }) => tasks)).toEqual([2, 0, 1, 1]);
    // Begin and finish, a plan and a check for each of 3 stages, a plan that finds nothing to regroup, and 4 tasks.
    expect(cost.usage).toMatchObject({ lambdaRequests: 2 + 6 + 1 + 4, stateTransitions: 3 + 15 + 2 + 8 });
    const [split, , ...later] = stages.map(({ taskSeconds }) => taskSeconds);
    expect(cost.usage.lambdaGbSeconds).toBeGreaterThan((split * 1769 + (later[0] + later[1]) * 3008) / 1024);
    expect(here.summary.cost).toBeUndefined();
  });

  it('counts the S3 requests that LocalStack saw, but for those that end the run', () => {
    const calls = linesOf('calls.jsonl')
      .map((line) => JSON.parse(line))
      .filter(({ role }) => role.includes('wordsWorker'));
    const untilSummary = calls.slice(
      0,
      calls.findLastIndex(({ operation, Key }) => operation === 'HeadObject' && Key.endsWith('summary.json')),
    );
    const seen = (...operations) =>
      untilSummary.filter(({ operation }) => operations.includes(operation)).length;
    expect(there.summary.cost.usage).toMatchObject({
      s3Reads: seen('GetObject', 'HeadObject'),
      s3Writes: seen('PutObject', 'ListObjectsV2'),
    });
  });
});
