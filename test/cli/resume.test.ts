import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { scratch } from '../support/files.ts';
import { COMMAND, winnower } from '../support/runs.ts';
import { treeOf } from '../support/word-command.ts';

const resultsIn = (out) =>
  treeOf(out).map((path) => [
    path,
    /^(features|revisions)\/|^scores|^model/.test(path) && readFileSync(join(out, path), 'base64'),
  ]);

/** The receipts that an unfinished run has left of a stage. */
const receiptsOf = (out, stage) =>
  readdirSync(out, { recursive: true }).filter((path) =>
    new RegExp(`${stage}/receipts/\\d+\\.json$`).test(path),
  );

it('gives the bytes of a clean wikidata run after kills in the middle of three stages', async () => {
  const demo = await winnower(['demo', 'wikidata', '--size', '600', '--out', scratch(), '--json']);
  const inputs = JSON.parse(demo.stdout).inputs.map(({ location }) => location);
  const argsFor = (out) => [
    'wikidata',
    ...inputs,
    '--out',
    out,
    '--workers',
    '2',
    '--partition-size',
    '20KB',
    '--json',
  ];
  const [clean, out] = [scratch(), scratch()];
  const { stages } = JSON.parse((await winnower(argsFor(clean))).stdout);

  for (const stage of ['extract', 'link', 'assemble']) {
    const child = spawn(process.execPath, [COMMAND, ...argsFor(out)], { stdio: 'ignore' });
    const ended = once(child, 'exit');
    // It runs only between looks, so that it cannot finish the stage unseen on a busy machine.
    for (
      child.kill('SIGSTOP');
      child.exitCode === null && receiptsOf(out, stage).length === 0;
      child.kill('SIGSTOP')
    ) {
      child.kill('SIGCONT');
      await sleep(5);
    }
    child.kill('SIGKILL');
    expect(await ended).toEqual([null, 'SIGKILL']);
    expect(receiptsOf(out, stage).length, stage).toBeGreaterThan(0);
    expect(receiptsOf(out, stage).length, stage).toBeLessThan(
      stages.find(({ name }) => name === stage).tasks,
    );
    expect(existsSync(join(out, 'summary.json'))).toBe(false);
  }
  expect((await winnower(argsFor(out))).status).toBe(0);
  expect(resultsIn(out)).toEqual(resultsIn(clean));
});
