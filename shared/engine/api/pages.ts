// One page's history can be gigabytes, so a dump is cut between revisions, and a task often starts inside a page
// whose header it never sees. This exchange finds that page from what the tasks before it saw last.

import { groupOf } from '../../base/sorted.ts';
import { inheritedPages } from '../../formats/mediawiki/dump.ts';
import { type Layout, layout, type Packed, packed, unpacked } from '../../formats/rows.ts';
import {
  type Delivery,
  type Exchanged,
  ExchangeWriter,
  planDeliveries,
  readDelivery,
} from '../shuffle/buckets.ts';
import { addToGroup, byKey, inKeyOrder, inOrder, type Ordering } from '../shuffle/groups.ts';
import { byBucket, sentTo } from '../shuffle/regroup.ts';
import { type Bucketed, rebucketed, shareOut, weighed } from '../shuffle/shares.ts';
import { bucketOf, bucketsOf, type Key } from '../shuffle/sizes.ts';
import type { Target } from './stage.ts';

export interface PageRouting<Page, Row> extends Ordering<Row> {
  /** What the job keeps of a page's header. It must be JSON too. */
  page: Layout<Page>;
  /** Stands in where no header could be read. */
  unknown: Page;
  key(page: Page): string;
  /** As of an exchange. Pages then come in the order of their keys, and otherwise in that of their hashes. */
  range?(page: Page): number;
  weight?: number;
}

export interface PageWriter<Page, Row> {
  /** Call at each page's header, whether or not rows follow. */
  begin(page: Page): void;
  add(row: Row): void;
}

/** A page's rows, in the order of the input unless told. */
export interface PageRows<Page, Row> {
  page: Page;
  rows: Row[];
  /** The header that each row was written under, in the order of the input. Two dumps may differ in it. */
  headers: Page[];
}

export interface PageReader<Page, Row> {
  /** A page's rows become objects when its turn comes. */
  pages(): Promise<Iterable<PageRows<Page, Row>>>;
}

interface Sent<Page> extends Exchanged {
  /** The rows before the task's first header. */
  strays: Exchanged;
  last: Page | null;
}

interface Share<Page> {
  own: Delivery;
  strays: { page: Page; delivery: Delivery }[];
}

export interface PageExchange<Page, Row>
  extends Bucketed<PageReader<Page, Row>, Share<Page>>,
    Target<PageWriter<Page, Row>> {}

/** Brings together the rows of each page of a `mediawiki()` source. */
export function byPage<Page, Row>(
  name: string,
  rowLayout: Layout<Row>,
  routing: PageRouting<Page, Row>,
): PageExchange<Page, Row> {
  const { key, range } = routing;
  type Entry = { page: Page | null; writer: number; row: Row | Packed<Row> };
  const entry = layout.row<Entry>({
    page: layout.orNull(routing.page),
    writer: layout.number,
    row: packed(rowLayout),
  });
  const place = (page: Page, buckets: number): number =>
    range ? Math.floor(range(page)) : bucketOf(key(page), buckets);

  function* unpackPages(groups: Entry[][]): Generator<PageRows<Page, Row>> {
    for (const entries of groups) {
      const headers = entries.sort((a, b) => a.writer - b.writer).map(({ page }) => page as Page);
      const rows = entries.map(({ row }) => unpacked(row));
      yield { page: headers[0], headers, rows: inOrder(rows, routing) };
    }
  }

  const pages: PageExchange<Page, Row> = {
    asSource: { reads: [{ name }] },
    asTarget: [{ name }],

    async open(run) {
      const buckets = bucketsOf(run);
      const strays = new ExchangeWriter(run, `${name}-strays`, entry);
      const own = new ExchangeWriter(run, name, entry, { writers: run.tasks, buckets });
      let page: Page | null = null;
      let bucket = 0;
      return {
        writer: {
          begin(next) {
            page = next;
            bucket = place(next, buckets);
          },
          add: (row) => (page === null ? strays : own).add(bucket, { page, writer: run.index, row }),
        },
        buffer: {
          get full() {
            return own.full || strays.full;
          },
          drain: () => strays.drain().then(() => own.drain()),
        },
        async close() {
          const sent: Sent<Page> = { ...(await own.close()), strays: await strays.close(), last: page };
          run.send({ name }, sent);
        },
      };
    },

    async contents(run) {
      const sent = await sentTo<Sent<Page>>(run, name);
      const written = await byBucket(run, name, sent);
      const buckets = bucketsOf(run);
      const strays = inheritedPages(sent.map(({ last }) => last)).flatMap((inherited, task) => {
        const page = inherited ?? routing.unknown;
        const bucket = place(page, buckets);
        const own = rebucketed(sent[task].strays, () => bucket);
        return own.stretches.length > 0 ? { page, bucket, written: own } : [];
      });
      return {
        weights: weighed([...written, ...strays.map((stray) => stray.written)], routing.weight),
        share(firsts) {
          const shares = planDeliveries(written, firsts).map((own): Share<Page> => ({ own, strays: [] }));
          for (const { page, bucket, written } of strays) {
            shares[groupOf(firsts, bucket)].strays.push({
              page,
              delivery: planDeliveries([written], [0])[0],
            });
          }
          return shares;
        },
      };
    },

    plan: async (run) => shareOut(run, [await pages.contents(run)])[0],

    read: ({ own, strays }, run) => ({
      async pages() {
        const groups = new Map<Key, Entry[]>();
        for (const { page, delivery } of [...strays, { page: routing.unknown, delivery: own }]) {
          for await (const entries of readDelivery(delivery, entry)) {
            for (const found of entries) {
              found.page ??= page;
              addToGroup(groups, key(found.page), found);
            }
          }
        }
        const sorted = range
          ? [...groups].sort(([a], [b]) => byKey(a, b)).map(([, entries]) => entries)
          : inKeyOrder(groups, bucketsOf(run));
        return unpackPages(sorted);
      },
    }),
  };
  return pages;
}
