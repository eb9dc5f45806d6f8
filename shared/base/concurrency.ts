/** Yields `work(item)` in the items' order, with up to `limit` of them under way. */
export async function* mapAhead<Item, Result>(
  items: Iterable<Item>,
  limit: number,
  work: (item: Item) => Promise<Result>,
): AsyncGenerator<Result> {
  const started: Promise<Result>[] = [];
  for (const item of items) {
    const result = work(item);
    // A failure is reported in its turn; until then it must not count as unhandled.
    result.catch(() => {});
    started.push(result);
    if (started.length >= limit) yield* started.splice(0, 1);
  }
  yield* started;
}

/** Enough requests at once to hide S3's latency, and few enough for any limit on open files. */
const REQUESTS_AT_ONCE = 32;

/** `Promise.all` over many small requests, a bounded number at a time. */
export async function mapRequests<Item, Result>(
  items: Iterable<Item>,
  work: (item: Item) => Promise<Result>,
): Promise<Result[]> {
  return collect(mapAhead(items, REQUESTS_AT_ONCE, work));
}

export async function collect<Item>(items: AsyncIterable<Item>): Promise<Item[]> {
  const all: Item[] = [];
  for await (const item of items) all.push(item);
  return all;
}

export function* inBatches<Item>(items: Iterable<Item>, size: number): Generator<Item[]> {
  let batch: Item[] = [];
  for (const item of items) {
    if (batch.push(item) < size) continue;
    yield batch;
    batch = [];
  }
  if (batch.length > 0) yield batch;
}
