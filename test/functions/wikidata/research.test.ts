import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { scratchFile } from '../../support/files.ts';
import { chain, item, runQueue } from './queue-support.ts';
import { byRevision, run, simulated } from './support.ts';

const table = (header, rows) => scratchFile('side.csv', [header, ...rows, ''].join('\n'));

describe('a run with the labels as an extra feature, and as the scores of another system', () => {
  let [dump, truth, out, summary] = [];
  beforeAll(async () => {
    ({ dump, truth } = await simulated(1000));
    const [, ...lines] = readFileSync(truth, 'utf8').trim().split('\n');
    const labels = lines
      .map((line) => line.split(','))
      .map(([id, label]) => `${id},${Number(label === 'T')}`);
    ({ out, summary } = await run(dump, {
      truth,
      extraFeatures: table('REVISION_ID,oracle', labels),
      compare: table('rev_id,score', labels),
      classifier: ['tree'],
      ablation: true,
    }));
  });

  it('learns from the column, and gives it the last step of an ablation', () => {
    const { rocAuc, importance, ablation } = summary.metrics;
    expect([rocAuc, Object.keys(importance)[0]]).toEqual([1, 'extra:oracle']);
    const [without, last] = ablation.cumulative.slice(-2);
    expect([last.groups.at(-1), last.rocAuc, without.rocAuc < 1]).toEqual(['extra', 1, true]);
  });

  it('measures both on the test rows, and finds the other better than a model without the column', async () => {
    const scores = readFileSync(join(out, 'scores.csv'), 'utf8');
    const blind = await run(dump, {
      truth,
      compare: scratchFile('scores.csv', scores),
      classifier: ['tree'],
    });
    const { comparison, rows, rocAuc } = blind.summary.metrics;
    expect(summary.metrics.comparison).toMatchObject({ rows, other: { rocAuc: 1, prAuc: 1 } });
    expect(comparison.model.rocAuc).toBeCloseTo(rocAuc, 3);
    expect(comparison.difference.prAucInterval[1]).toBeLessThan(0);
    expect(readFileSync(join(blind.out, 'report.html'), 'utf8')).toContain('The other system is better');
  });

  it('warns when its model later meets other extra features', async () => {
    const extraFeatures = table('REVISION_ID,views', ['101,5']);
    const { summary: later } = await runQueue(pages, { model: join(out, 'model.json'), extraFeatures });
    expect(later.warnings.join('\n')).toMatch(/this run lacks.*"oracle".*only in features\/: "views"/s);
  });
});

const pages = { Q1: chain(101, ...['a', 'b', 'c'].map((en) => ({ text: item('Q1', { en }) }))) };

it('joins the columns of several files to features/, each with its type', async () => {
  const extraFeatures = [
    table(',REVISION_ID,views,locked', ['0,102,NA,no', '1,101,1.5,yes', '2,7,3,no']),
    table('revid;area', ['102;NA', '7;EU']),
  ];
  const { out, summary } = await runQueue(pages, { extraFeatures });
  const features = [...(await byRevision(out, 'features')).values()];
  const rows = features.map(({ views, locked, area }) => [views, locked, area]);
  expect(rows).toEqual([
    [1.5, true, null],
    [null, false, 'NA'],
    [null, null, null],
  ]);
  expect(summary.warnings).toContainEqual(expect.stringContaining('has no row for 1 revision'));
});

it.each([
  ['REVISION_ID', ['101'], 'no column besides REVISION_ID'],
  ['REVISION_ID,is_minor', ['101,1'], 'as features/ has already'],
  ['REVISION_ID,x', ['101,0.5', '102,(0.2)'], '"(0.2)"'],
  ['REVISION_ID,x', ['101,1', '101,2'], 'two different rows for revision 101'],
])('refuses the extra features %s %j', async (header, rows, cause) => {
  await expect(runQueue(pages, { extraFeatures: table(header, rows) })).rejects.toThrow(cause);
});
