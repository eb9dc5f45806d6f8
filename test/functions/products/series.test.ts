import { readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { products } from '../../../functions/products/job.ts';
import { Derivatives, OF_A_FIT } from '../../../functions/products/series/derivatives.ts';
import { rankCorrelationWithTime } from '../../../functions/products/series/statistics.ts';

import { dataFile, describeWithData, scratchFile } from '../../support/files.ts';
import { readTable, runJob } from '../../support/runs.ts';

function derive(series) {
  const derivatives = new Derivatives(series.length, 4);
  const values = derivatives.of(series);
  return Object.fromEntries(derivatives.all.map(({ name }, i) => [name, values[i]]));
}

async function featuresOf(...files) {
  const { out, summary } = await runJob(products, [], {
    series: files.map((text) => scratchFile('m.csv', text)),
  });
  return { rows: await readTable(out, 'features'), summary };
}

function expectClose(found, expected, name) {
  if (!Number.isFinite(expected)) expect(found ?? Number.NaN, name).toBeNaN();
  else
    expect(Math.abs((found ?? Number.NaN) - expected), name).toBeLessThan(2e-6 * Math.abs(expected) + 1e-9);
}

describe('derivatives', () => {
  // The fixture is what scripts/products/derivatives.py gives.
  it('equal those of NumPy, SciPy and statsmodels on a year with gaps', () => {
    const { series, derivatives } = JSON.parse(
      readFileSync('test/fixtures/products/derivatives.json', 'utf8'),
    );
    const found = derive(series.map((value) => value ?? Number.NaN));
    expect(Object.keys(found).sort()).toEqual(Object.keys(derivatives).sort());
    for (const name of Object.keys(found)) expectClose(found[name], derivatives[name], name);
  });

  it('make nothing of the rounding in a constant or straight series', () => {
    const undefinedOnes = {
      SKEW: Number.NaN,
      LINREG_LONG_ACF_LAG_1: Number.NaN,
      EXPREG_LONG_ACF_LAG_1: Number.NaN,
    };
    expect(derive(new Array(52).fill(0.1))).toMatchObject({
      ...undefinedOnes,
      STDEV: 0,
      STABILITY_TS_MA_PERIOD_7_LONG: Number.NaN,
    });
    expect(derive(Array.from({ length: 52 }, (_, t) => 0.1 * t))).toMatchObject({
      LINREG_LONG_TREND_R2: 1,
      LINREG_LONG_ACF_LAG_1: Number.NaN,
      RATIOLASTFIRST: Number.NaN,
    });
  });

  it('are never infinite, and are missing with fewer snapshots than they need', () => {
    const values = fc.oneof(
      fc.constantFrom(0, 1, Number.NaN),
      fc.double({ noDefaultInfinity: true }),
      fc.nat(20),
    );
    fc.assert(
      fc.property(fc.array(values, { minLength: 1, maxLength: 60, size: 'max' }), (series) => {
        const derivatives = new Derivatives(series.length, 4);
        const found = derivatives.of(series);
        const wrong = derivatives.all.filter(({ needs }, i) =>
          needs > series.length ? !Number.isNaN(found[i]) : Math.abs(found[i]) === Infinity,
        );
        expect(wrong).toEqual([]);
      }),
    );
  });

  it('rank a long series with ties as SciPy does', () => {
    expect(
      rankCorrelationWithTime(Array.from({ length: 100 }, (_, t) => (t % 7) + Math.floor(t / 30))),
    ).toBeCloseTo(0.4134678189, 9);
  });

  it('are each given with their formula in the docs', () => {
    const docs = readFileSync('docs/products-features.md', 'utf8').replace(/ +/g, ' ');
    const { summary, change, shape } = new Derivatives(52, 4).families;
    const listed = [...summary, ...change, ...OF_A_FIT, ...shape].filter(
      ({ name }) => !/PERIOD_(?!3_)/.test(name),
    );
    expect(listed.filter(({ name, formula }) => !docs.includes(`| \`${name}\` | ${formula} |`))).toEqual([]);
  });
});

describeWithData('the published derivatives', () => {
  it('are matched wherever they follow the textbook', async () => {
    const { rows } = await featuresOf(readFileSync(dataFile('products/series/degree.csv')));
    const published = parse(readFileSync(dataFile('products/series/degree-derivatives.csv')), {
      columns: true,
    });
    const names = Object.keys(published[0]);
    const textbook = [
      ...names
        .slice(1, names.indexOf('STABILITY_TS_PR_LONG_degree'))
        .filter((name) => name !== 'PARABGR_degree'),
      ...names.filter((name) =>
        /^(LIN|Q|HYP)REG.*(_AMP|MEAN_ABS_VAR|MEAN_QUAD_VAR|INDEX_OF_CORR)/.test(name),
      ),
    ];
    expect(textbook).toHaveLength(44);
    expect(rows.map(({ company }) => company)).toEqual(published.map(({ ID }) => ID));
    for (const [i, row] of published.entries()) {
      for (const name of textbook) expectClose(rows[i][name], Number(row[name]), name);
    }
  });
});

describe('--series', () => {
  const CLEAN = 'ID,degree1,degree2,degree10\n007,1.5,,4\nNA,2,3,5\n';

  it('keeps ids as written, leaves gaps, and says what the snapshots are too few for', async () => {
    const { rows, summary } = await featuresOf(CLEAN);
    expect(rows).toMatchObject([
      {
        company: '007',
        COUNT_degree: 2,
        MEAN_degree: 2.75,
        LINREG_LONG_TREND_degree: 1.25,
        LSHIFT_degree: null,
      },
      { company: 'NA', SUM_degree: 10 },
    ]);
    expect(summary.warnings).toEqual([expect.stringMatching(/^With only 3 snapshots, \d+ of the 463/)]);
  });

  it.each([
    [
      'as a spreadsheet saves it',
      ['\ufeffDegree 10;Id;Degree 01;Degree 02\r\n4;007;1,5;#N/A\r\n5;NA;2;3\r\n'],
    ],
    [
      'with a row for each snapshot',
      ['snapshot,company,degree\nw10,007,4\nw1,007,1.5\nw1,NA,2\nw2,NA,3\nw10,NA,5\n'],
    ],
    [
      'beside a column of remarks',
      ['snapshot,company,note,degree\nw10,007,,4\nw1,007,2nd look,1.5\nw1,NA,ok,2\nw2,NA,,3\nw10,NA,,5\n'],
    ],
  ])('reads the same %s', async (_, files) => {
    expect((await featuresOf(...files)).rows).toEqual((await featuresOf(CLEAN)).rows);
  });

  it.each([
    'degree_2024_01,degree_2023_52,degree_2024_10',
    'Degree 2024-W1,Degree 2023-W52,Degree 2024-W10',
    'degree2024Q1,degree2023Q4,degree2024Q2',
    'degree_2024-01-07,degree_2023-12-31,degree_2024-01-14',
  ])('reads the dated columns %s as one metric, in the order of time', async (columns) => {
    const { rows, summary } = await featuresOf(`ID,${columns}\nx,3,1,5\n`);
    expect(summary.counts).toMatchObject({ snapshots: 3, features: 463 });
    expect(rows[0].LINREG_LONG_TREND_degree).toBe(2);
  });

  it('keeps a number that is no year in the name of its metric, and warns of two that differ by one', async () => {
    const { rows, summary } = await featuresOf('ID,top_10_1,top_10_2,top_2000_1,top_2000_2\nx,1,2,3,4\n');
    expect(rows).toMatchObject([{ SUM_top_10: 3, SUM_top_2000: 7 }]);
    expect(summary.warnings[0]).toContain('the metrics "top_10" and "top_2000"');
  });

  it('joins files by company', async () => {
    const { rows } = await featuresOf('ID,a1,a2\nx,1,2\n', 'ID,b1,b2\nx,3,4\n');
    expect(rows).toMatchObject([{ SUM_a: 3, SUM_b: 7 }]);
  });

  it.each([
    ['ID,a1,a2\nx,1,two\n', /byte 9: a2 "two" is not a number/],
    ['ID,a1,a2\nx,1,2\nx,3,4\n', /"x" has had this row before/],
    ['ID,a1,a01\nx,1,2\n', /repeats "a" of snapshot "1"/],
    ['7,1,2\n8,3,4\n', /not with a header such as ID,degree01/],
  ])('refuses %j', (text, cause) => expect(featuresOf(text)).rejects.toThrow(cause));
});

describe('snapshots that a spreadsheet wrote as dates', () => {
  async function firstAndLast(text) {
    const { out } = await runJob(products, [], { series: scratchFile('metrics.csv', text) });
    const [row] = await readTable(out, 'features');
    return [row.FIRST_degree, row.LAST_degree];
  }
  const long = (dates) =>
    `snapshot;company;degree\n${[1, 2, 0].map((i) => `${dates[i]};007;${i + 1}\n`).join('')}`;

  it.each([
    [['30.11.2025', '7.1.2026', '01.02.2026']],
    [['11/30/25', '1/7/26', '2/1/26']],
    [['30/11/2025 00:00', '07/01/2026 00:00', '01/02/2026 00:00']],
    [['30-Nov-25', '7-Jan-26', '1-Feb-26']],
    [['Nov 30, 2025', 'Jan 7, 2026', 'February 1, 2026']],
    [['Dez 25', 'Jan 26', 'Mrz 26']],
    [['12/2025', '1/2026', '02/2026']],
    [['Q4 2025', 'Q1 2026', 'Q2 2026']],
    [['12/1/2025', '1/1/2026', '2/1/2026']],
  ])('are in order of time as %j, in a column or in the header', async (dates) => {
    expect(await firstAndLast(long(dates))).toEqual([1, 3]);
    if (/[,:]/.test(dates[0])) return;
    expect(
      await firstAndLast(
        `ID;${dates
          .map((date) => `degree_${date}`)
          .reverse()
          .join(';')}\n007;3;2;1\n`,
      ),
    ).toEqual([1, 3]);
  });

  it.each([
    [['01/02/2026', '02/01/2026', '03/01/2026'], 'may start with the day or the month'],
    [['30.01.2026', '31.02.2026', '01.03.2026'], '"31.02.2026" is none'],
    [['1.2.2026', '01.02.2026', '03.02.2026'], 'in two ways'],
  ])('are refused as %j', (dates, cause) => expect(firstAndLast(long(dates))).rejects.toThrow(cause));
});
