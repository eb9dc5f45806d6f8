import { hashString } from '../../shared/base/random.ts';
import type { TaskRun } from '../../shared/engine/api/job.ts';
import { type Exchanged, ExchangeWriter } from '../../shared/engine/shuffle/buckets.ts';
import { detached, type Quad, RDF_TYPE, type Term } from '../../shared/formats/rdf/terms.ts';
import { layout } from '../../shared/formats/rows.ts';

/** What statements are counted by. */
export const FACETS = ['predicates', 'classes', 'graphs', 'languages'] as const;
export type Facet = (typeof FACETS)[number];

export interface Count {
  /** An index into `FACETS`. */
  facet: number;
  /** A term, or a language tag. */
  key: string;
  count: number;
}

export const countLayout = layout.row<Count>({
  facet: layout.number,
  key: layout.string,
  count: layout.number,
});

const [PREDICATES, CLASSES, GRAPHS, LANGUAGES] = FACETS.keys();
const TALLY_BUCKETS = 1024;
/** A crawl has a graph for every page, so a task passes its counts on when it holds this many. */
const MAX_KEYS_HELD = 50_000;

export const tallyBucketOf = (key: string): number => hashString(key) % TALLY_BUCKETS;

function languageOf(term: Term): string | undefined {
  const last = term[term.length - 1];
  return last === '>' || last === '"' || term[0] !== '"' ? undefined : term.slice(term.lastIndexOf('@') + 1);
}

/** One task's counts of the statements that it writes, for the tally stage to add up. */
export class Census {
  private readonly held = FACETS.map(() => new Map<string, Count>());
  private readonly exchange: ExchangeWriter<Count>;

  constructor(run: TaskRun) {
    this.exchange = new ExchangeWriter(run, 'counts', countLayout);
  }

  async add(quads: Quad[]): Promise<void> {
    this.countAll(quads);
    if (this.held.some(({ size }) => size >= MAX_KEYS_HELD)) await this.passOn();
  }

  async close(): Promise<Exchanged> {
    await this.passOn();
    return this.exchange.close();
  }

  private countAll(quads: Quad[]): void {
    for (const { predicate, object, graph } of quads) {
      this.count(PREDICATES, predicate);
      if (predicate === RDF_TYPE) this.count(CLASSES, object);
      if (graph) this.count(GRAPHS, graph);
      const language = languageOf(object);
      if (language) this.count(LANGUAGES, language);
    }
  }

  private count(facet: number, key: string): void {
    const known = this.held[facet].get(key);
    if (known) known.count++;
    else {
      const first = { facet, key: detached(key), count: 1 };
      this.held[facet].set(first.key, first);
    }
  }

  private async passOn(): Promise<void> {
    for (const counts of this.held) {
      for (const count of counts.values()) this.exchange.add(tallyBucketOf(count.key), count);
      counts.clear();
    }
    await this.exchange.drain();
  }
}
