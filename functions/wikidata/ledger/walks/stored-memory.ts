// A walk's memory on top of its stored records. It serves one attempt at the walk, which changes it.
import { type Layout, layout } from '../../../../shared/formats/rows.ts';
import type { Extracted } from '../../inputs/extracted.ts';
import {
  type Fact,
  type Kept,
  newMemory,
  type Place,
  type Step,
  type WalkMemory,
} from '../../linking/memory.ts';
import { placeKey } from '../../linking/places.ts';
import { pastRevision } from '../tables.ts';
import {
  chunkLayout,
  decode,
  encode,
  factLayout,
  placeLayout,
  type StoredStep,
  stepsLayout,
  VISITS_PER_CHUNK,
  type Visit,
  visitLayout,
} from './records.ts';

/** A record's name starts with its kind. */
export const KINDS = {
  chunk: 'c',
  index: 'i',
  revertedFrom: 'r',
  editor: 'e',
  place: 'p',
  fact: 'f',
} as const;

export const chunkWith = (index: number): string => KINDS.chunk + Math.floor(index / VISITS_PER_CHUNK);
export const factsOf = (place: string): string => `${KINDS.fact}${place.length} ${place}`;

/** What is stored of one page. */
export interface Records {
  /** How many revisions have been walked. */
  revisions: number;
  get(name: string): Uint8Array | undefined;
  visit(index: number): Visit;
}

/** A list of so many items, of which only those are read that are asked for. */
function lazyList<Item>(length: number, read: (index: number) => Item): Item[] {
  const known = Object.assign(Object.create(Array.prototype), { length });
  return new Proxy(known, {
    has: () => true,
    get(_, name) {
      const index = typeof name === 'string' && !(name in known) ? Number(name) : -1;
      if (index >= 0 && index < length) known[name] = read(index);
      return known[name];
    },
  });
}

const storedStep = ({ change, old, now, oldCount, newCount }: Step): StoredStep => ({
  change,
  old: old?.value ?? null,
  now: now?.value ?? null,
  oldCount,
  newCount,
});

/** Stands in for a place that is still to be fetched. The attempt's result is not used then. */
const UNFETCHED = { current: null, edits: 0, reverts: 0, editedBy: -1, editedAt: Number.NaN };

export class StoredMemory {
  readonly memory: WalkMemory;
  /** By name, how to encode each record that the walk has had in hand. */
  private readonly held = new Map<string, () => Buffer>();

  constructor(
    title: string,
    private readonly records: Records,
    fresh: Extracted[],
  ) {
    const column = <Item>(read: (visit: Visit) => Item): Item[] =>
      records.revisions === 0 ? [] : lazyList(records.revisions, (index) => read(records.visit(index)));
    this.memory = {
      ...newMemory(column(({ revision }) => pastRevision(revision, title))),
      parents: column(({ parent }) => parent),
      sessionStarts: column(({ sessionStart }) => sessionStart),
      knownSince: column(({ knownSince }) => knownSince),
      contents: column(({ content }) => content),
      reverts: column(({ revert }) => revert ?? undefined),
      applied: column(({ steps, known, followsGap }) => ({
        steps: decode(stepsLayout, steps).map(({ own, wider }) =>
          this.stepOf(own, wider && this.stepOf(wider, null)),
        ),
        known,
        followsGap,
      })),
      indexOfId: this.numbers(KINDS.index),
      revertedFrom: this.numbers(KINDS.revertedFrom),
      editsByEditor: this.numbers(KINDS.editor),
      places: this.kept(
        KINDS.place,
        placeLayout,
        (stored, key: string): Place => {
          const facts = this.facts(key);
          return { ...stored, facts, current: stored.current === null ? null : facts.get(stored.current) };
        },
        (place) => ({ ...place, current: place.current?.value ?? null }),
      ),
      factsAt: (place) => this.facts(place),
    };
    for (const revision of fresh) this.memory.revisions.push(revision);
  }

  /** By name, the records that the walk has added or changed. */
  *changes(): Generator<[string, Buffer]> {
    const { records, memory } = this;
    for (const [name, encoded] of this.held) {
      const [before, after] = [records.get(name), encoded()];
      if (!before || !after.equals(before)) yield [name, after];
    }
    const { length } = memory.revisions;
    for (let index = records.revisions; index < length; ) {
      const name = chunkWith(index);
      const begun = index % VISITS_PER_CHUNK > 0 ? records.get(name) : undefined;
      const visits = begun ? decode(chunkLayout, begun) : [];
      for (; index < length && visits.length < VISITS_PER_CHUNK; index++)
        visits.push(encode(visitLayout, this.visitAt(index)));
      yield [name, encode(chunkLayout, visits)];
    }
  }

  private visitAt(index: number): Visit {
    const { revisions, parents, sessionStarts, knownSince, contents, reverts, applied } = this.memory;
    const { steps, known, followsGap } = applied[index];
    return {
      revision: { ...revisions[index], diff: null, name: null },
      parent: parents[index],
      sessionStart: sessionStarts[index],
      knownSince: knownSince[index],
      content: contents[index],
      revert: reverts[index] ?? null,
      known,
      followsGap,
      steps: encode(
        stepsLayout,
        steps.map((own) => ({ own: storedStep(own), wider: own.wider && storedStep(own.wider) })),
      ),
    };
  }

  private stepOf({ old, now, ...step }: StoredStep, wider: Step | null): Step {
    const key = placeKey(step.change);
    const place = this.memory.places.get(key) ?? { ...UNFETCHED, facts: this.facts(key) };
    const factOf = (value: string | null): Fact | null =>
      value === null ? null : (place.facts.get(value) ?? null);
    return { ...step, place, old: factOf(old), now: factOf(now), wider };
  }

  private numbers<Key extends string | number>(kind: string): Kept<Key, number> {
    return this.kept(kind, layout.number, Number, Number);
  }

  private facts(place: string): Kept<string, Fact> {
    return this.kept(
      factsOf(place),
      factLayout,
      (stored, value: string): Fact => ({ value, ...stored }),
      (fact) => fact,
    );
  }

  private kept<Key extends string | number, Value, Stored>(
    prefix: string,
    stored: Layout<Stored>,
    unpack: (own: Stored, key: Key) => Value,
    pack: (value: Value) => Stored,
  ): Kept<Key, Value> {
    const values = new Map<Key, Value>();
    const set = (key: Key, value: Value): void => {
      values.set(key, value);
      this.held.set(prefix + key, () => encode(stored, pack(value)));
    };
    const get = (key: Key): Value | undefined => {
      const encoded = values.has(key) ? undefined : this.records.get(prefix + key);
      if (encoded) set(key, unpack(decode(stored, encoded), key));
      return values.get(key);
    };
    return { get, set };
  }
}
