import { groupOf } from '../../base/sorted.ts';
import { totalOf } from '../../base/sums.ts';
import type { Layout } from '../../formats/rows.ts';
import { type Exchanged, ExchangeWriter, groupBuckets, planDeliveries } from '../shuffle/buckets.ts';
import { byBucket, sentTo } from '../shuffle/regroup.ts';
import { type Bucketed, type Contents, rebucketed, shareOut, weighed } from '../shuffle/shares.ts';
import { bucketOf, bucketsOf, type Key } from '../shuffle/sizes.ts';
import type { Flow, Run } from './contract.ts';
import { combineInto, type Grouping, Rows, type Share } from './rows.ts';
import type { Slices } from './slices.ts';
import { flowOf, type Outlet, type Source, type StageRun, type Target } from './stage.ts';

/** With neither `key` nor `range`, the rows are a list that is read in the order in which it was written. */
export interface Routing<Row> extends Grouping<Row> {
  /** A number from 0. Tasks get neighbouring ones, in order, and rows with the same whole part stay together. */
  range?(row: Row): number;
  /** Cuts the `range` where a sample says, with a task for each slice. Then it may be any number. */
  slices?: Slices;
  /** How many times its bytes a row weighs in a task, if it takes unusually much memory or time. */
  weight?: number;
  /** Bytes to add to the weight of a row, where rows of one size differ much in the work that they bring. */
  work?(row: Row): number;
}

export interface RowWriter<Row> {
  add(row: Row): void;
}

interface Sent extends Exchanged {
  work?: Exchanged['stretches'];
}

/** A writer that combines holds this many keys as objects. */
const COMBINED_AT_ONCE = 1 << 18;

/** Rows on their way from the tasks of some stages to those of later ones. */
export class Exchange<Row> implements Bucketed<Rows<Row>, Share>, Target<RowWriter<Row>> {
  readonly asSource: Partial<Flow>;
  readonly asTarget: Flow['writes'];
  private readonly isList: boolean;

  constructor(
    readonly name: string,
    private readonly layout: Layout<Row>,
    private readonly routing: Routing<Row>,
  ) {
    this.isList = !routing.key && !routing.range;
    this.asTarget = [{ name }];
    this.asSource = { reads: this.isList ? [] : this.asTarget };
  }

  async open(run: StageRun): Promise<Outlet<RowWriter<Row>>> {
    const { name, routing } = this;
    const { key, range, work, combine } = routing;
    const starts = await routing.slices?.starts(run);
    const buckets = starts?.length ?? bucketsOf(run);
    const out = new ExchangeWriter(
      run,
      name,
      this.layout,
      this.isList ? undefined : { writers: run.tasks, buckets },
    );
    const works = new Map<number, number>();
    const place = (row: Row): number => {
      if (range) return starts ? groupOf(starts, range(row)) : Math.floor(range(row));
      return key ? bucketOf(key(row), buckets) : 0;
    };
    const write = (row: Row): void => {
      const bucket = place(row);
      out.add(bucket, row);
      if (work) works.set(bucket, (works.get(bucket) ?? 0) + work(row));
    };
    const combined = new Map<Key, Row>();
    const flush = (): void => {
      for (const row of combined.values()) write(row);
      combined.clear();
    };
    const hold = (row: Row): void => {
      combineInto(combined, row, routing);
      if (combined.size >= COMBINED_AT_ONCE) flush();
    };
    return {
      writer: { add: combine ? hold : write },
      buffer: out,
      async close() {
        flush();
        const sent: Sent = await out.close();
        if (work) sent.work = Array.from(works, ([bucket, bytes]) => [bucket, 0, bytes]);
        run.send({ name }, sent);
      },
    };
  }

  async contents(run: Run): Promise<Contents<Share>> {
    const sent = await sentTo<Sent>(run, this.name);
    const written = await this.inBuckets(run, sent);
    const works = sent.map(({ location, work = [] }) => ({ location, stretches: work }));
    const starts = await this.routing.slices?.starts(run);
    return {
      weights: [...weighed(written, this.routing.weight), ...works],
      firsts: starts && [...starts.keys()],
      share(firsts) {
        let rows = 0;
        return planDeliveries(written, firsts).map((delivery) => {
          rows += delivery.rows;
          return { ...delivery, before: rows - delivery.rows };
        });
      },
    };
  }

  async plan(run: Run): Promise<Share[]> {
    return shareOut(run, [await this.contents(run)])[0];
  }

  read(share: Share, run: StageRun): Rows<Row> {
    return new Rows(share, this.layout, this.routing, run);
  }

  /** Of an exchange by `range`: a task from each of some rising numbers on, even one that gets no rows. */
  cutAt<Label>(
    plan: (run: Run) => Promise<[first: number, label: Label][]>,
  ): Source<{ label: Label; rows: Rows<Row> }, unknown, { label: Label; share: Share }> {
    return {
      asSource: this.asSource,
      plan: async (run) => {
        const cuts = await plan(run);
        const shares = (await this.contents(run)).share(cuts.map(([first]) => first));
        return cuts.map(([, label], task) => ({ label, share: shares[task] }));
      },
      read: ({ label, share }, run) => ({ label, rows: this.read(share, run) }),
    };
  }

  /** How much was written. */
  async size(run: Run): Promise<{ rows: number; bytes: number }> {
    const sent = await sentTo(run, this.name);
    const [{ rows, bytes }] = planDeliveries(
      sent.map((own) => rebucketed(own, () => 0)),
      [0],
    );
    return { rows, bytes };
  }

  /** Every row, for a task that needs more than its own. */
  async all(run: StageRun): Promise<Rows<Row>> {
    return this.lowest(run, Infinity);
  }

  /** The first rows by `range`, or a fixed choice of keys, up to about so many bytes. */
  async lowest(run: StageRun, bytes: number): Promise<Rows<Row>> {
    const written = await this.inBuckets(run, await sentTo(run, this.name));
    return this.read({ ...planDeliveries(written, groupBuckets(written, bytes))[0], before: 0 }, run);
  }

  /** The rows of some keys or, in an exchange by `range`, of some whole numbers. Only those to `keep` are held. */
  async lookup(run: StageRun, keys: Iterable<Key>, keep = (_row: Row): boolean => true): Promise<Row[]> {
    const { key, range } = this.routing;
    const wanted = new Set(keys);
    const count = bucketsOf(run);
    const buckets = new Set(Array.from(wanted, (own) => (range ? Number(own) : bucketOf(own, count))));
    const firsts = [...new Set([0, ...[...buckets].flatMap((bucket) => [bucket, bucket + 1])])].sort(
      (a, b) => a - b,
    );
    const written = await this.inBuckets(run, await sentTo(run, this.name));
    const own = planDeliveries(written, firsts).filter((_, i) => buckets.has(firsts[i]));
    const ranges = own.flatMap((delivery) => delivery.ranges);
    const share = { ranges, rows: totalOf(own, 'rows'), bytes: totalOf(own, 'bytes'), before: 0 };
    const found: Row[] = [];
    await this.read(share, run).each((row) => {
      if ((range || (key && wanted.has(key(row)))) && keep(row)) found.push(row);
    });
    return found;
  }

  /** In a list, each byte range is a bucket of its own. */
  private async inBuckets(run: Run, sent: Exchanged[]): Promise<Exchanged[]> {
    let next = 0;
    return this.isList ? sent.map((own) => rebucketed(own, () => next++)) : byBucket(run, this.name, sent);
  }
}

/** Declares an exchange. Its name is its own within the job. */
export function exchange<Row>(name: string, layout: Layout<Row>, routing: Routing<Row> = {}): Exchange<Row> {
  return new Exchange(name, layout, routing);
}

type Inputs<Sources> = { [Name in keyof Sources]: Sources[Name] extends Source<infer Input> ? Input : never };

/** Reads exchanges side by side, so that a task has the same keys, or the same range, of each. */
export function joined<Sources extends Record<string, Bucketed<unknown>>>(
  sources: Sources,
): Source<Inputs<Sources>, unknown, { shares: object[] }> {
  const all = Object.values(sources);
  return {
    asSource: flowOf(all),
    async plan(run) {
      const shares = shareOut(run, await Promise.all(all.map((source) => source.contents(run))));
      return shares[0].map((_, task) => ({ shares: shares.map((own) => own[task]) }));
    },
    read({ shares }, run) {
      const inputs = Object.keys(sources).map((name, i) => [name, all[i].read(shares[i], run)]);
      return Object.fromEntries(inputs);
    },
  };
}
