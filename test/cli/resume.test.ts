import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { Random } from '../../shared/base/random.ts';
import { scratch } from '../support/files.ts';
import { winnower } from '../support/runs.ts';
import { treeOf } from '../support/word-command.ts';

const resultsIn = (out) =>
  treeOf(out).map((path) => [
    path,
    /^(features|revisions)\/|^scores|^model/.test(path) && readFileSync(join(out, path), 'base64'),
  ]);

it('gives the bytes of a clean wikidata run after kills at random times', async () => {
  const demo = await winnower(['demo', 'wikidata', '--size', '600', '--out', scratch(), '--json']);
  const inputs = JSON.parse(demo.stdout).inputs.map(({ location }) => location);
  const run = (out, options) =>
    winnower(['wikidata', ...inputs, '--out', out, '--workers', '2', '--partition-size', '200KB'], options);
  const [clean, out, random] = [scratch(), scratch(), new Random(1)];
  const startedAt = Date.now();
  expect((await run(clean)).status).toBe(0);
  const cleanMs = Date.now() - startedAt;

  for (let share = 0.3; ; share += 0.2) {
    const timeout = Math.ceil(cleanMs * (share + 0.2 * random.next()));
    const { status, stderr } = await run(out, { timeout, killSignal: 'SIGKILL' });
    if (status === 0) break;
    expect(status, stderr).toBe('SIGKILL');
  }
  expect(resultsIn(out)).toEqual(resultsIn(clean));
});
