import { mapRequests } from '../../shared/base/concurrency.ts';
import { packArrays, unpackArrays } from '../../shared/formats/arrays.ts';
import { layout, type ValueOf } from '../../shared/formats/rows.ts';
import type { WordVectors } from '../../shared/formats/vectors/vectors.ts';
import { readRange } from '../../shared/storage/storage.ts';
import type { Version } from './histories.ts';
import { type Piece, wordsIn } from './revision-run.ts';

/** A page's revisions as vectors, in order of time. */
export interface Timeline {
  ids: Float64Array;
  times: Float64Array;
  /** Back to back. Each is the mean of its revision's tokens' vectors. */
  vectors: Float32Array;
  /** 0 for a revision with no known token. */
  norms: Float64Array;
  /** 1 for a redirect, which has no text to compare. */
  redirects: Uint8Array;
}

/** Where a timeline lies. Links carry this, since a timeline can be megabytes and a page has hundreds of links. */
export const address = layout.row({ shard: layout.number, start: layout.number, end: layout.number });
export type Address = ValueOf<typeof address>;

interface Sum {
  values: Float64Array;
  known: number;
  tokens: number;
}

/** Turns histories into timelines. */
export class Embedder {
  /** Over all revisions so far: their tokens, and those of them that have a vector. */
  tokens = 0;
  knownTokens = 0;
  private readonly rows: Map<string, number>;

  constructor(private readonly vectors: WordVectors) {
    this.rows = new Map(vectors.words.map((word, row) => [word, row]));
  }

  /** The timeline, packed. */
  embed(versions: Version[]): Buffer {
    const { dimensions } = this.vectors;
    const timeline: Timeline = {
      ids: Float64Array.from(versions, ({ id }) => id),
      times: Float64Array.from(versions, ({ timestamp }) => timestamp),
      vectors: new Float32Array(versions.length * dimensions),
      norms: new Float64Array(versions.length),
      redirects: Uint8Array.from(versions, ({ redirect }) => Number(redirect !== null)),
    };
    const total = new Float64Array(dimensions);
    let earlier = new Map<Piece, Sum>();
    for (const [i, { pieces, redirect }] of versions.entries()) {
      if (dimensions === 0 || redirect !== null || pieces.length === 0) continue;
      const sums = new Map<Piece, Sum>();
      let known = 0;
      total.fill(0);
      for (const piece of pieces) {
        const sum = earlier.get(piece) ?? this.sumOf(piece);
        sums.set(piece, sum);
        for (let d = 0; d < dimensions; d++) total[d] += sum.values[d];
        known += sum.known;
        this.tokens += sum.tokens;
      }
      earlier = sums;
      this.knownTokens += known;
      const mean = timeline.vectors.subarray(i * dimensions, (i + 1) * dimensions);
      if (known > 0) for (let d = 0; d < dimensions; d++) mean[d] = total[d] / known;
      timeline.norms[i] = Math.hypot(...mean);
    }
    return packArrays(timeline);
  }

  /** Contexts overlap, so each word is added once, times the number of contexts that it is in. */
  private sumOf(piece: Piece): Sum {
    const { dimensions, values } = this.vectors;
    const words = wordsIn(piece);
    const steps = new Int32Array(words.length + 1);
    for (const [i, bound] of piece.bounds.entries()) steps[bound] += i % 2 === 0 ? 1 : -1;
    const total = new Float64Array(dimensions);
    let known = 0;
    let tokens = 0;
    for (let at = 0, uses = 0; at < words.length; at++) {
      uses += steps[at];
      tokens += uses;
      const row = this.rows.get(words[at]);
      if (row === undefined) continue;
      known += uses;
      for (let d = 0, start = row * dimensions; d < dimensions; d++) total[d] += uses * values[start + d];
    }
    return { values: total, known, tokens };
  }
}

/** Of revision `i` of one page and revision `j` of another. NaN if either has no vector. */
export function cosine(a: Timeline, i: number, b: Timeline, j: number): number {
  const dimensions = a.vectors.length / a.times.length;
  let product = 0;
  for (let d = 0, x = i * dimensions, y = j * dimensions; d < dimensions; d++) {
    product += a.vectors[x + d] * b.vectors[y + d];
  }
  return Math.fround(product / (a.norms[i] * b.norms[j]));
}

/** Reading a gap of this size costs less than another request to S3. */
const LARGEST_GAP = 256 << 10;
const LARGEST_READ = 4 << 20;

export const sizeAt = ({ start, end }: Address): number => end - start;
export const keyOf = ({ shard, start }: Address): number => shard * 2 ** 36 + start;

/** Fetches timelines, neighbours in one request. The result is by `keyOf` their addresses. */
export async function loadTimelines(
  shards: string[],
  addresses: Iterable<Address>,
): Promise<Map<number, Timeline>> {
  const reads: (Address & { parts: Address[] })[] = [];
  for (const part of [...addresses].sort((a, b) => keyOf(a) - keyOf(b))) {
    const last = reads.at(-1);
    if (last?.shard === part.shard && part.start - last.end <= LARGEST_GAP && sizeAt(last) < LARGEST_READ) {
      last.end = part.end;
      last.parts.push(part);
    } else reads.push({ ...part, parts: [part] });
  }
  const timelines = new Map<number, Timeline>();
  await mapRequests(reads, async ({ shard, start, end, parts }) => {
    const bytes = await readRange({ location: shards[shard], start, end });
    for (const part of parts) {
      // Copied, so that the gaps can be freed.
      const own = Buffer.from(bytes.subarray(part.start - start, part.end - start));
      timelines.set(keyOf(part), unpackArrays<Timeline>(own));
    }
  });
  return timelines;
}
