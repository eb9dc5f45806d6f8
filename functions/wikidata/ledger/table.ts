// A table of the ledger as stages use it: to look keys up in, and as a target.
import type { Channel } from '../../../shared/engine/api/contract.ts';
import type { Run } from '../../../shared/engine/api/job.ts';
import type { Outlet, StageRun, Target } from '../../../shared/engine/api/stage.ts';
import { ByteReader, ByteWriter } from '../../../shared/formats/bytes.ts';
import type { Layout } from '../../../shared/formats/rows.ts';
import type { LedgerOptions } from './options.ts';
import { ledgerOf, type OpenLedger } from './stages/open.ts';
import type { Stretch } from './store/keys.ts';
import { LayerReader, type TableKind } from './store/layers.ts';
import type { Layer, Segment } from './store/manifest.ts';
import { type KeyedBytes, writeSegments } from './store/segment.ts';

export interface EntryWriter<Entry> {
  /** Once for a key, in the whole run. It does nothing in a run that leaves the ledger as it is. */
  add(key: string, entries: Entry[]): void;
}

export type Finder<Entry> = (keys: Iterable<string>) => Promise<(key: string) => Entry[]>;

/** Some of a table, as a task of its own. */
export interface TablePart {
  ledger: string;
  stretch: Stretch;
  layers: Layer[];
}

/** Under each key, a list of entries. One stage may write it as it is, and others by `alsoAs`. */
export class LedgerTable<Entry> implements Target<EntryWriter<Entry>> {
  readonly asTarget: Channel<Segment[]>[];

  constructor(
    readonly name: string,
    private readonly layout: Layout<Entry>,
    readonly kind: TableKind,
  ) {
    this.asTarget = [{ name: `ledger-${name}` }];
  }

  alsoAs(name: string): Target<EntryWriter<Entry>> {
    return { asTarget: this.asTarget, open: (run) => this.open(run, name) };
  }

  async open(run: StageRun, name = this.name): Promise<Outlet<EntryWriter<Entry>>> {
    const { ledger = '', writer } = (await ledgerOf(run as StageRun<LedgerOptions>)) ?? {};
    const records: KeyedBytes[] = [];
    const value = new ByteWriter();
    const add = (key: string, entries: Entry[]): void => {
      value.length = 0;
      for (const entry of entries) this.layout.write(value, entry);
      records.push([key, Buffer.from(value.bytes)]);
    };
    return {
      writer: { add: writer ? add : () => {} },
      close: async () => {
        if (records.length === 0) return;
        const path = `${writer}/${name}-${run.index}`;
        run.send(this.asTarget[0], await writeSegments(ledger, path, records, this.kind.isDeflated));
      },
    };
  }

  /** What the run has written. */
  async newLayer(run: Run): Promise<Layer> {
    return (await run.sent(this.asTarget[0])).flat(2).filter((segment) => segment !== null);
  }

  /** Looks keys up in the ledger as it was before the run's dump. A value is decoded when it is asked for. */
  finder({ ledger, before }: OpenLedger): Finder<Entry> {
    const reader = new LayerReader(ledger, this.kind, before.tables[this.name] ?? []);
    return async (keys) => {
      const found = await reader.lookup(keys);
      return (key) => this.decode(found.get(key));
    };
  }

  /** The entries under all the keys of some pages. */
  async ofPages(ledger: string, layers: Layer[], pages: Set<string>): Promise<Entry[]> {
    const records = await new LayerReader(ledger, this.kind, layers).scanPages(pages);
    return records.flatMap(([, value]) => this.decode(value));
  }

  async scan({ ledger, stretch, layers }: TablePart): Promise<Iterable<[string, Entry[]]>> {
    return this.decodeEach(await new LayerReader(ledger, this.kind, layers).scan(stretch));
  }

  private *decodeEach(records: [string, Buffer][]): Generator<[string, Entry[]]> {
    for (const [key, value] of records) yield [key, this.decode(value)];
  }

  private decode(value: Buffer | undefined): Entry[] {
    const entries: Entry[] = [];
    for (const from = value && new ByteReader(value); from && !from.done; )
      entries.push(this.layout.read(from));
    return entries;
  }
}

/** A key may have a large value, so a task looks up only so many at once. They are neighbours in the ledger too. */
export const KEYS_AT_ONCE = 2000;
