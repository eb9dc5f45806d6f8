import { expect, it, vi } from 'vitest';
import { bandWidth } from '../../../shared/engine/shuffle/bands.ts';
import { rowsOf, run, simulated } from './support.ts';

vi.mock('../../../shared/engine/shuffle/bands.ts', { spy: true });

it('gives the same rows, scores and model when every exchange is regrouped, as in a very large run', async () => {
  const { dump, ...side } = await simulated(700);
  const options = { ...side, partitionSize: '100KB', withEntity: true };
  const direct = await run(dump, options);
  vi.mocked(bandWidth).mockReturnValue(12);
  const banded = await run(dump, options);
  vi.mocked(bandWidth).mockRestore();

  const regrouped = ({ summary }) =>
    summary.stages.filter(({ name }) => name.startsWith('regroup')).map(({ tasks }) => tasks > 0);
  expect(new Set(regrouped(direct))).toEqual(new Set([false]));
  expect(new Set(regrouped(banded))).toEqual(new Set([true]));
  expect(await rowsOf(banded.out)).toEqual(await rowsOf(direct.out));
});

it('gives the same rows and metrics from one slice as from many, whose scores are joined in two rounds', async () => {
  const { dump, meta } = await simulated(4500);
  const options = { meta, testFrom: '2000-01-01' };
  const whole = await run(dump, options);
  const cut = await run(dump, { ...options, partitionSize: '500KB' });
  const tasks = ({ summary }, stage) => summary.stages.find(({ name }) => name === stage).tasks;
  expect([tasks(whole, 'assemble'), tasks(whole, 'collect')]).toEqual([1, 0]);
  expect([tasks(cut, 'assemble') > 3, tasks(cut, 'collect') > 1]).toEqual([true, true]);
  expect(cut.summary.metrics).toEqual(whole.summary.metrics);
  expect(await rowsOf(cut.out)).toEqual(await rowsOf(whole.out));
});
