import { describe, expect, it } from 'vitest';
import { scratchFile } from '../../support/files.ts';
import { captureOf, run, simulated } from './support.ts';

const records = simulated(200).map((edit, i) => ({ ...edit, id: i + 1, time: 1e9 + i }));

describe('--split time with --compare', () => {
  it('tests on the latest fifth, and measures the other scores on just those', async () => {
    // Right about the test edits, and wrong about all others.
    const lines = records.map(({ id, label }) => `${id};${Number((label !== 'safe') === id > 160)}\r\n`);
    const compare = scratchFile('other.csv', `Rev_ID;Score\r\n${lines.join('')}`);
    const { rows, summary } = await run(captureOf(records.toReversed()), { split: 'time', compare });
    const tested = rows.filter(({ split }) => split === 'test').map(({ id }) => id);
    expect(tested).toEqual(Array.from({ length: 40 }, (_, i) => 200 - i));
    const { comparison, rocAuc } = summary.metrics;
    expect(comparison).toMatchObject({ rows: 40, other: { rocAuc: 1 }, model: { rocAuc } });
  });

  it('refuses edits that have no time', async () => {
    const timeless = captureOf(records.map((edit) => ({ ...edit, time: Number.NaN })));
    await expect(run(timeless, { split: 'time' })).rejects.toThrow('--split time needs the time of every');
  });
});
