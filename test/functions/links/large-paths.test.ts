import { expect, it, vi } from 'vitest';
import { links } from '../../../functions/links/job.ts';
import { bandWidth } from '../../../shared/engine/shuffle/bands.ts';
import { scratch, scratchFile } from '../../support/files.ts';
import { runJob } from '../../support/runs.ts';
import { resultsOf } from './wiki.ts';

vi.mock('../../../shared/engine/shuffle/bands.ts', { spy: true });

it.each([
  ['trained', { epochs: 1 }],
  ['given', { vectors: scratchFile('glove.txt', 'launch 1 0\nflour 0 1\nthe 1 1\nunused 5 5\n') }],
])(
  'gives the same results with %s vectors when every exchange is regrouped, as in a very large run',
  async (_, own) => {
    const { inputs } = await links.simulate({ folder: scratch(), size: 150, seed: 1 });
    const options = { format: 'csv', partitionSize: '20KB', ...own };
    const direct = await runJob(links, inputs, options);
    vi.mocked(bandWidth).mockReturnValue(200);
    const banded = await runJob(links, inputs, options);
    vi.mocked(bandWidth).mockRestore();

    const regrouped = ({ summary }) =>
      new Set(summary.stages.filter(({ name }) => name.startsWith('regroup')).map(({ tasks }) => tasks > 0));
    expect([regrouped(direct), regrouped(banded)]).toEqual([new Set([false]), new Set([true])]);
    expect(await resultsOf(banded)).toEqual(await resultsOf(direct));
  },
);
