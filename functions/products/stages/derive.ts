import { countOf } from '../../../shared/base/wording.ts';
import type { Run, Stage } from '../../../shared/engine/api/job.ts';
import { saveShard } from '../../../shared/engine/api/shards.ts';
import { TableWriter } from '../../../shared/engine/api/table.ts';
import { shareOf } from '../../../shared/engine/schedule/partitions.ts';
import {
  bytesExchanged,
  type Delivery,
  groupBuckets,
  planDeliveries,
  readDelivery,
} from '../../../shared/engine/shuffle/buckets.ts';
import type { Column } from '../../../shared/formats/tables/table.ts';
import type { Options } from '../options.ts';
import { Derivatives } from '../series/derivatives.ts';
import { OBSERVATION, type Observed, type Slot } from '../series/observations.ts';
import { mean, withoutGaps } from '../series/statistics.ts';
import { byNumbersInName } from '../snapshots.ts';
import { connect } from './connect.ts';
import { readSeries } from './series.ts';

/** Of observations per task. A byte of them becomes about ten of features. */
const FEWEST_BYTES = 256 << 10;
const MOST_BYTES = 16 << 20;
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

interface Derived {
  companies: number;
  /** The shard of its largest companies' `CompanySeries`. */
  largest: string;
}

async function observedIn(run: Run<Options>): Promise<Observed[]> {
  return [...(await run.receipts(readSeries)), ...(await run.receipts(connect))];
}

export async function timelineOf(run: Run<Options>): Promise<Timeline> {
  const slots = (await observedIn(run)).flatMap((observed) => observed.slots);
  const distinct = (field: keyof Slot): string[] => [...new Set(slots.map((slot) => slot[field]))];
  return { metrics: distinct('metric'), snapshots: distinct('snapshot').sort(byNumbersInName), slots };
}

export const largestOf = (companies: CompanySeries[]): CompanySeries[] =>
  companies.toSorted((a, b) => b.size - a.size).slice(0, DRAWN_COMPANIES);

async function gatherSeries(
  delivery: Delivery,
  { metrics, snapshots, slots }: Timeline,
): Promise<CompanySeries[]> {
  const places = slots.map(({ metric, snapshot }) => [metrics.indexOf(metric), snapshots.indexOf(snapshot)]);
  const companies = new Map<string, { order: number; series: number[][] }>();
  for await (const batch of readDelivery(delivery, OBSERVATION)) {
    for (const { company, order, slot, values } of batch) {
      const known = companies.get(company) ?? {
        order,
        series: metrics.map(() => snapshots.map(() => Number.NaN)),
      };
      companies.set(company, known);
      for (const [i, value] of values.entries()) {
        const [metric, snapshot] = places[slot + i];
        known.series[metric][snapshot] = value;
      }
    }
  }
  return [...companies]
    .sort(([a, first], [b, second]) => first.order - second.order || (a < b ? -1 : 1))
    .map(([company, { series }]) => ({ company, size: mean(withoutGaps(series[0])) || 0, series }));
}

/** Turns each company's series into a row of `features/`. */
export const derive: Stage<Options, Delivery, Derived> = {
  name: 'derive',

  async plan(run) {
    const { length } = (await timelineOf(run)).snapshots;
    const { all } = new Derivatives(length, run.options.period);
    const lacking = all.filter(({ needs }) => needs > length);
    if (length > 0 && lacking.length > 0) {
      const enough = Math.max(...lacking.map(({ needs }) => needs));
      run.warn(
        `With only ${countOf(length, 'snapshot')}, ${lacking.length} of the ${all.length} derivatives of each ` +
          `series are missing for every company. It takes ${enough} snapshots to have them all.`,
      );
    }
    const written = (await observedIn(run)).map(({ observations }) => observations);
    const share = shareOf(bytesExchanged(written), run.workers, FEWEST_BYTES, MOST_BYTES);
    return planDeliveries(
      written,
      groupBuckets(written, Math.min(share, run.options.partitionSize ?? share)),
    );
  },

  async work(delivery, run) {
    const timeline = await timelineOf(run);
    const derivatives = new Derivatives(timeline.snapshots.length, run.options.period);
    const columns = timeline.metrics.flatMap((metric) =>
      derivatives.all.map(({ name }): Column => ({ name: `${name}_${metric}`, type: 'double' })),
    );
    const table = new TableWriter(run, 'features', [{ name: 'company', type: 'string' }, ...columns]);
    const companies = await gatherSeries(delivery, timeline);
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
    await table.close();
    const largest = await saveShard(run, 'largest', JSON.stringify(largestOf(companies)));
    return { companies: companies.length, largest };
  },
};
