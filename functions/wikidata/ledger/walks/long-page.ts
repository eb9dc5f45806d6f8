// The walk of a page reads from memory, and a ledger answers slowly and best in bulk. So the walk is tried with the
// records at hand, which shows what else it asks for. Those are fetched, for many pages at once, until it lacks none.
import { RunError } from '../../../../shared/base/errors.ts';
import { REVERT_RADIUS } from '../../../../shared/formats/mediawiki/reverts.ts';
import { layout } from '../../../../shared/formats/rows.ts';
import type { Extracted } from '../../inputs/extracted.ts';
import type { StatusOfEdit } from '../../linking/fate.ts';
import { type Walked, walkOn } from '../../linking/page-history.ts';
import { EDITS_TO_SETTLE } from '../../names/sources.ts';
import { AFTER_PAGE } from '../store/keys.ts';
import type { EntryWriter } from '../table.ts';
import {
  chunkLayout,
  decode,
  encode,
  factLayout,
  type Head,
  headLayout,
  placeLayout,
  totalsLayout,
  VISITS_PER_CHUNK,
  type Visit,
  visitLayout,
} from './records.ts';
import { chunkWith, factsOf, KINDS, type Records, StoredMemory } from './stored-memory.ts';

/** With fewer revisions, walking a page from its start costs less than going on from its records. */
export const LONG_PAGE = 64;

/** Every walk looks back so far, for a text that has returned and for a name that has settled. */
const LAST_VISITS = Math.max(REVERT_RADIUS, EDITS_TO_SETTLE);

/** Ends an attempt that needs a revision which has not been fetched. */
class Unfetched {
  constructor(readonly index: number) {}
}

export class LongPage implements Records {
  readonly revisions: number;
  private readonly title: string;
  private readonly fetched = new Map<string, Uint8Array | undefined>();
  private wanted = new Set<string>();
  private readonly visits = new Map<number, Visit>();

  /** Without a head, `fresh` is the page's whole history. */
  constructor(
    private readonly fresh: Extracted[],
    private readonly generation: number,
    private readonly head?: Head,
    private readonly watched: StatusOfEdit[] = [],
  ) {
    this.title = fresh[0].title;
    this.revisions = head?.revisions ?? 0;
    if (!head) return;
    this.wantVisits(head.revisions - LAST_VISITS);
    for (const index of [0, head.sessionStart]) this.get(chunkWith(index));
    for (const id of [fresh[0].parentId, ...watched.map((edit) => edit.id)]) this.get(KINDS.index + id);
  }

  /** The keys to fetch before the next attempt. */
  get wantedKeys(): string[] {
    return Array.from(this.wanted, (name) => this.keyOf(name));
  }

  /** For a page without a head, which has nothing to fetch. */
  walkWhole(out: EntryWriter<Uint8Array>): Walked {
    const stored = new StoredMemory(this.title, this, this.fresh);
    return this.save(walkOn(stored.memory), stored, out);
  }

  /** Takes the wanted records. Undefined if the walk wants more. */
  walkWith(find: (key: string) => Uint8Array[], out: EntryWriter<Uint8Array>): Walked | undefined {
    const names = this.wanted;
    this.wanted = new Set();
    for (const name of names) this.fetched.set(name, find(this.keyOf(name)).at(0));
    for (const name of names) this.follow(name);
    if (this.wanted.size > 0) return undefined;

    const stored = new StoredMemory(this.title, this, this.fresh);
    if (this.head) stored.memory.totals = decode(totalsLayout, this.head.totals);
    try {
      const walked = walkOn(stored.memory, this.watched);
      return this.wanted.size > 0 ? undefined : this.save(walked, stored, out);
    } catch (error) {
      if (!(error instanceof Unfetched)) throw error;
      // Without the other records, the walk may have gone astray. Going twice as far back keeps the attempts few.
      if (this.wanted.size === 0) this.wantVisits(2 * error.index - this.revisions);
      if (this.wanted.size === 0)
        throw new RunError(`The ledger lacks a part of the history of ${this.title}.`);
      return undefined;
    }
  }

  get(name: string): Uint8Array | undefined {
    if (this.head && !this.fetched.has(name)) this.wanted.add(name);
    return this.fetched.get(name);
  }

  visit(index: number): Visit {
    let visit = this.visits.get(index);
    if (!visit) {
      const chunk = this.fetched.get(chunkWith(index));
      if (!chunk) throw new Unfetched(index);
      visit = decode(visitLayout, decode(chunkLayout, chunk)[index % VISITS_PER_CHUNK]);
      this.visits.set(index, visit);
    }
    return visit;
  }

  private save(walked: Walked, stored: StoredMemory, out: EntryWriter<Uint8Array>): Walked {
    for (const [name, encoded] of stored.changes()) out.add(this.keyOf(name), [encoded]);
    const { revisions, sessionStarts, totals } = stored.memory;
    const last = revisions.length - 1;
    const head: Head = {
      generation: this.generation,
      revisions: revisions.length,
      id: revisions[last].id,
      timestamp: revisions[last].timestamp,
      sessionStart: sessionStarts[last],
      totals: encode(totalsLayout, totals),
    };
    out.add(this.title, [encode(headLayout, head)]);
    return walked;
  }

  private wantVisits(from: number): void {
    for (let index = Math.max(0, from); index < this.revisions; index++) this.get(chunkWith(index));
  }

  /** Wants what a record points to, which saves an attempt. */
  private follow(name: string): void {
    const encoded = this.fetched.get(name);
    if (!encoded) return;
    if (name[0] === KINDS.index) this.get(chunkWith(decode(layout.number, encoded)));
    else if (name[0] === KINDS.fact) this.get(chunkWith(decode(factLayout, encoded).putBy || 0));
    else if (name[0] === KINDS.place) {
      const { current } = decode(placeLayout, encoded);
      if (current !== null) this.get(factsOf(name.slice(1)) + current);
    }
  }

  private keyOf(name: string): string {
    return `${this.title}${AFTER_PAGE}${this.generation}${name}`;
  }
}
