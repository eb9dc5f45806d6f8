import { countOf } from '../../../shared/base/wording.ts';
import { joined } from '../../../shared/engine/api/exchange.ts';
import type { Run } from '../../../shared/engine/api/job.ts';
import { stage } from '../../../shared/engine/api/stage.ts';
import { cellTable } from '../../../shared/engine/api/table.ts';
import type { Column } from '../../../shared/formats/tables/table.ts';
import { type Options, options } from '../options.ts';
import { Derivatives } from '../series/derivatives.ts';
import { listed, measured, type Observation, type Slot } from '../series/observations.ts';
import { mean, withoutGaps } from '../series/statistics.ts';
import { byNumbersInName } from '../snapshots.ts';
import { connect } from './connect.ts';
import { readSeries } from './series.ts';

/** A row group: about 30 MB of doubles. */
const BATCH_CELLS = 4_000_000;
/** The report draws the series of this many companies. */
const DRAWN_COMPANIES = 12;

/** What the series of a run are made of. */
export interface Timeline {
  metrics: string[];
  snapshots: string[];
  slots: Slot[];
}

export interface CompanySeries {
  company: string;
  /** The mean of its first metric, by which the report picks companies. */
  size: number;
  /** Of each metric. */
  series: number[][];
}

export async function timelineOf(run: Run): Promise<Timeline> {
  const slots = [...(await run.receipts(readSeries)), ...(await run.receipts(connect))].flatMap(
    (own) => own.slots,
  );
  const distinct = (field: keyof Slot): string[] => [...new Set(slots.map((slot) => slot[field]))];
  return { metrics: distinct('metric'), snapshots: distinct('snapshot').sort(byNumbersInName), slots };
}

export const largestOf = (companies: CompanySeries[]): CompanySeries[] =>
  companies.toSorted((a, b) => b.size - a.size).slice(0, DRAWN_COMPANIES);

function seriesOf(observations: Observation[], { metrics, snapshots, slots }: Timeline): CompanySeries[] {
  const places = slots.map(({ metric, snapshot }) => [metrics.indexOf(metric), snapshots.indexOf(snapshot)]);
  const companies = new Map<string, number[][]>();
  for (const { company, slot, values } of observations) {
    const series = companies.get(company) ?? metrics.map(() => snapshots.map(() => Number.NaN));
    companies.set(company, series);
    for (const [i, value] of values.entries()) series[places[slot + i][0]][places[slot + i][1]] = value;
  }
  return [...companies].map(([company, series]) => ({
    company,
    size: mean(withoutGaps(series[0])) || 0,
    series,
  }));
}

async function warnIfShort(run: Run<Options>): Promise<void> {
  const { length } = (await timelineOf(run)).snapshots;
  const { all } = new Derivatives(length, run.options.period);
  const lacking = all.map(({ needs }) => needs).filter((needs) => needs > length);
  if (length === 0 || lacking.length === 0) return;
  run.warn(
    `With only ${countOf(length, 'snapshot')}, ${lacking.length} of the ${all.length} derivatives of each ` +
      `series are missing for every company. It takes ${Math.max(...lacking)} snapshots to have them all.`,
  );
}

/** Turns each company's series into a row of `features/`. */
export const derive = stage(
  'derive',
  { options, from: joined({ listed, measured }), check: warnIfShort },
  async (input, _out, run) => {
    const timeline = await timelineOf(run);
    const derivatives = new Derivatives(timeline.snapshots.length, run.options.period);
    const columns = timeline.metrics.flatMap((metric) =>
      derivatives.all.map(({ name }): Column => ({ name: `${name}_${metric}`, type: 'double' })),
    );
    const table = await run.writer(cellTable('features', [{ name: 'company', type: 'string' }, ...columns]));
    const companies = seriesOf([...(await input.listed.all()), ...(await input.measured.all())], timeline);
    const batchRows = Math.floor(BATCH_CELLS / (1 + columns.length));
    for (let start = 0; start < companies.length; start += batchRows) {
      const batch = companies.slice(start, start + batchRows);
      const cells = columns.map(() => new Float64Array(batch.length));
      for (const [row, { series }] of batch.entries()) {
        for (const [metric, values] of series.entries()) {
          const derived = derivatives.of(values);
          for (let i = 0; i < derived.length; i++) cells[metric * derived.length + i][row] = derived[i];
        }
      }
      await table.write([batch.map(({ company }) => company), ...cells]);
    }
    return { companies: companies.length, largest: largestOf(companies) };
  },
);
