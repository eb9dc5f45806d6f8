// A table is a stack of layers, the oldest first. Each dump adds a layer, with a segment from each of its tasks.
import { mapAhead } from '../../../../shared/base/concurrency.ts';
import { totalOf } from '../../../../shared/base/sums.ts';
import { AFTER_PAGE, POSITIONS, positionOf, type Stretch, stretchOf } from './keys.ts';
import type { Layer, Segment } from './manifest.ts';
import { OpenSegment } from './segment.ts';

export interface TableKind {
  /** Whether a key's value is that of its newest layer, or those of all layers one after the other. */
  keeps: 'newest' | 'all';
  isDeflated: boolean;
}

const SEGMENTS_AT_ONCE = 4;
/** What a record takes in memory besides its bytes. */
const BYTES_PER_RECORD = 250;

const overlap = (a: Stretch, b: Stretch): boolean => a.first <= b.last && b.first <= a.last;

/** A table as one manifest has it. */
export class LayerReader {
  private readonly opened = new Map<string, Promise<OpenSegment>>();

  constructor(
    private readonly ledger: string,
    private readonly kind: TableKind,
    private readonly layers: Layer[],
  ) {}

  /** The values of those keys that the table has. */
  async lookup(keys: Iterable<string>): Promise<Map<string, Buffer>> {
    const wanted = new Map(Array.from(keys, (key) => [key, positionOf(key)]));
    const found = new Map<string, Buffer[]>();
    for (const layer of this.layers.toReversed()) {
      const positions = [...Uint32Array.from(wanted.values()).sort()];
      await this.inEach(layer, async (segment) => {
        const own = positions.filter((position) => position >= segment.first && position <= segment.last);
        if (own.length === 0) return;
        const open = await this.open(segment);
        await open.read(open.blocksAt(own), (key, value) => {
          if (!wanted.has(key)) return;
          this.keep(found, key, value);
          if (this.kind.keeps === 'newest') wanted.delete(key);
        });
      });
    }
    return new Map(joinedValues(found));
  }

  /** Every key in a stretch, with its value. */
  scan(stretch: Stretch): Promise<[string, Buffer][]> {
    return this.scanFor([stretch], (key) => {
      const position = positionOf(key);
      return position >= stretch.first && position <= stretch.last;
    });
  }

  /** Every key of some pages, with its value. */
  scanPages(pages: Set<string>): Promise<[string, Buffer][]> {
    const stretches = new Map(Array.from(pages, stretchOf).map((stretch) => [stretch.first, stretch]));
    return this.scanFor(
      [...stretches.values()].sort((a, b) => a.first - b.first),
      (key) => pages.has(key.slice(0, key.indexOf(AFTER_PAGE))),
    );
  }

  private async scanFor(
    stretches: Stretch[],
    isWanted: (key: string) => boolean,
  ): Promise<[string, Buffer][]> {
    const found = new Map<string, Buffer[]>();
    for (const layer of this.layers.toReversed()) {
      await this.inEach(layer, async (segment) => {
        const own = stretches.filter((stretch) => overlap(segment, stretch));
        if (own.length === 0) return;
        const open = await this.open(segment);
        const blocks = new Set(own.flatMap(({ first, last }) => open.blocksBetween(first, last)));
        await open.read([...blocks], (key, value) => {
          if (isWanted(key)) this.keep(found, key, value);
        });
      });
    }
    return joinedValues(found);
  }

  /** Values come from the newest layer to the oldest. */
  private keep(found: Map<string, Buffer[]>, key: string, value: Buffer): void {
    const newer = found.get(key);
    if (!newer) found.set(key, [Buffer.from(value)]);
    else if (this.kind.keeps === 'all') newer.unshift(Buffer.from(value));
  }

  private async inEach(layer: Layer, read: (segment: Segment) => Promise<void>): Promise<void> {
    for await (const _ of mapAhead(layer, SEGMENTS_AT_ONCE, read));
  }

  private open(segment: Segment): Promise<OpenSegment> {
    const open = this.opened.get(segment.path) ?? OpenSegment.open(this.ledger, segment);
    this.opened.set(segment.path, open);
    return open;
  }
}

function joinedValues(found: Map<string, Buffer[]>): [string, Buffer][] {
  return Array.from(found, ([key, parts]) => [key, parts.length === 1 ? parts[0] : Buffer.concat(parts)]);
}

/** Where stretches of about so many bytes start, if each segment's records lie evenly between its bounds. */
function startsOf(segments: Segment[], bytes: number): number[] {
  const edges = segments.flatMap(({ first, last, recordBytes, records }) => {
    const density = (recordBytes + BYTES_PER_RECORD * records) / (last + 1 - first);
    return [
      { position: first, change: density },
      { position: last + 1, change: -density },
    ];
  });
  const starts = segments.length > 0 ? [0] : [];
  let [at, density, room] = [0, 0, bytes];
  for (const { position, change } of edges.sort((a, b) => a.position - b.position)) {
    for (; density * (position - at) > room; room = bytes) {
      at += Math.max(1, Math.floor(room / density));
      if (at < POSITIONS) starts.push(at);
    }
    room -= density * (position - at);
    at = position;
    density += change;
  }
  return starts;
}

/** Cuts some layers into stretches whose records take about so many bytes of memory, each with its segments. */
export function stretchesOf(layers: Layer[], bytes: number): { stretch: Stretch; layers: Layer[] }[] {
  return startsOf(layers.flat(), bytes).map((first, i, starts) => {
    const stretch = { first, last: (starts[i + 1] ?? POSITIONS) - 1 };
    return { stretch, layers: layers.map((layer) => layer.filter((own) => overlap(own, stretch))) };
  });
}

const FEWEST_MERGED = 4;

/**
 * The first of the layers to merge into one; their number if it is not yet time. A layer is merged once those
 * after it are twice its size. So the layers stay few, and a byte is rewritten once each time the table triples.
 */
export function firstToMerge(layers: Layer[]): number {
  const sizes = layers.map((layer) => totalOf(layer, 'bytes'));
  let after = totalOf(layers.flat(), 'bytes');
  for (let i = 0; i + FEWEST_MERGED <= layers.length; i++) {
    after -= sizes[i];
    if (2 * sizes[i] <= after) return i;
  }
  return layers.length;
}
