import { readdirSync, readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import {
  firstToMerge,
  LayerReader,
  stretchesOf,
} from '../../../../functions/wikidata/ledger/store/layers.ts';
import {
  commit,
  EMPTY_LEDGER,
  loadManifest,
  sweep,
  writerFolder,
} from '../../../../functions/wikidata/ledger/store/manifest.ts';
import { writeSegments } from '../../../../functions/wikidata/ledger/store/segment.ts';
import { Random } from '../../../../shared/base/random.ts';
import { storage } from '../../../../shared/storage/storage.ts';
import { scratch } from '../../../support/files.ts';

const NEWEST = { keeps: 'newest', isDeflated: false };
const asText = (records) => Object.fromEntries([...records].map(([key, value]) => [key, value.toString()]));
const segmentOf = async (ledger, path, values, isDeflated = false) =>
  (
    await writeSegments(
      ledger,
      path,
      Object.entries(values).map(([key, value]) => [key, Buffer.from(value)]),
      isDeflated,
    )
  )[0];
const items = (count, size) =>
  Object.fromEntries(Array.from({ length: count }, (_, i) => [`Q${i}`, `${i}`.padEnd(size, '.')]));

describe("a ledger's table", () => {
  it('answers as a map would, by key and in stretches of any size', async () => {
    const key = fc.integer({ min: 0, max: 60 }).map((n) => `Ü${n}`);
    const value = fc
      .tuple(fc.string(), fc.constantFrom(0, 1, 900))
      .map(([text, times]) => text.repeat(times));
    const kinds = fc.record({ keeps: fc.constantFrom('newest', 'all'), isDeflated: fc.boolean() });
    const days = fc.array(fc.dictionary(key, value, { minKeys: 1 }), { minLength: 1, maxLength: 4 });
    const property = fc.asyncProperty(kinds, days, fc.array(key), async (kind, written, asked) => {
      const [ledger, expected, layers] = [scratch(), {}, []];
      for (const [i, day] of written.entries()) {
        layers.push([await segmentOf(ledger, `${i}`, day, kind.isDeflated)]);
        for (const [own, text] of Object.entries(day))
          expected[own] = (kind.keeps === 'all' ? (expected[own] ?? '') : '') + text;
      }
      const found = await new LayerReader(ledger, kind, layers).lookup(asked);
      expect(asText(found)).toEqual(
        Object.fromEntries(Object.entries(expected).filter(([own]) => asked.includes(own))),
      );
      const scanned = [];
      for (const part of stretchesOf(layers, 20_000))
        scanned.push(...(await new LayerReader(ledger, kind, part.layers).scan(part.stretch)));
      expect(scanned).toHaveLength(Object.keys(expected).length);
      expect(asText(scanned)).toEqual(expected);
    });
    await fc.assert(property, { seed: 17, numRuns: 40 });
  });

  it('tells apart two keys with one hash', async () => {
    // A known collision of FNV-1a.
    const values = { costarring: 'a'.repeat(20_000), liquid: 'b'.repeat(20_000) };
    const ledger = scratch();
    const segment = await segmentOf(ledger, 'a', values);
    expect(segment.first).toBe(segment.last);
    expect(asText(await new LayerReader(ledger, NEWEST, [[segment]]).lookup(Object.keys(values)))).toEqual(
      values,
    );
  });

  it('reads a block for a few keys, next to nothing for absent ones, and many keys in few requests', async () => {
    const ledger = scratch();
    const segment = await segmentOf(ledger, 'a', items(8000, 1000));
    const read = vi.spyOn(storage, 'read');
    const cost = async (keys) => {
      read.mockClear();
      await new LayerReader(ledger, NEWEST, [[segment]]).lookup(keys);
      return {
        requests: read.mock.calls.length,
        bytes: read.mock.calls.reduce((sum, [{ start, end }]) => sum + end - start, 0),
      };
    };
    expect((await cost(['Q1', 'Q2', 'Q3'])).bytes).toBeLessThan(segment.bytes / 50);
    expect((await cost(Array.from({ length: 500 }, (_, i) => `P${i}`))).bytes).toBeLessThan(
      segment.bytes / 20,
    );
    expect((await cost(Object.keys(items(4000, 0)))).requests).toBeLessThan(12);
    read.mockRestore();
  });

  it('names a segment that is damaged at any byte, cut short or missing', async () => {
    const ledger = scratch();
    const [file, values, random] = [join(ledger, 'a-0'), items(300, 100), new Random(1)];
    const segment = await segmentOf(ledger, 'a', values, true);
    const lookup = () => new LayerReader(ledger, NEWEST, [[segment]]).lookup(Object.keys(values));
    const whole = readFileSync(file);
    for (const at of [
      0,
      segment.indexAt,
      whole.length - 1,
      ...Array.from({ length: 30 }, () => random.below(whole.length)),
    ]) {
      writeFileSync(file, whole.with(at, whole[at] ^ 4));
      await expect(lookup()).rejects.toThrow(`${file} is damaged`);
    }
    truncateSync(file, whole.length - 1);
    await expect(lookup()).rejects.toThrow(`${file} is cut short`);
    rmSync(file);
    await expect(lookup()).rejects.toThrow(`${file} is missing`);
  });

  it('stays within 16 layers for ten years, and rewrites a byte fewer than eight times', () => {
    const sizeOf = (some) => some.flat().reduce((sum, { bytes }) => sum + bytes, 0);
    const [layers, random] = [[], new Random(2)];
    let [most, rewritten] = [0, 0];
    for (let day = 0; day < 3650; day++) {
      const merged = layers.splice(firstToMerge(layers));
      if (merged.length > 0) layers.push([{ bytes: sizeOf(merged) }]);
      rewritten += sizeOf(merged);
      most = Math.max(most, layers.push([{ bytes: 50 + random.below(100) }]));
    }
    expect(most).toBeLessThanOrEqual(16);
    expect(rewritten / sizeOf(layers)).toBeLessThan(8);
  });
});

describe("a ledger's manifest", () => {
  async function next(ledger, before, token) {
    const writer = writerFolder(before.dumps.length + 1, token);
    const layer = [await segmentOf(ledger, `${writer}/texts-0`, { Q1: token })];
    return { writer, site: null, dumps: [...before.dumps, { name: token }], tables: { texts: [layer] } };
  }

  it('is that of exactly one of several writers', async () => {
    const ledger = scratch();
    const rivals = await Promise.all(
      ['aa', 'bb', 'cc', 'dd'].map((token) => next(ledger, EMPTY_LEDGER, token)),
    );
    const answers = await Promise.all(rivals.map((own) => commit(ledger, own)));
    const winner = await loadManifest(ledger);
    expect(rivals).toContainEqual(winner);
    expect(answers).toEqual(rivals.map(() => winner));
  });

  it('refuses a writer that fell behind, also once its number is free again, and keeps the folder small', async () => {
    const ledger = scratch();
    const late = await next(ledger, EMPTY_LEDGER, 'aa');
    let newest = EMPTY_LEDGER;
    for (let day = 0; day < 33; day++) {
      const before = newest;
      newest = await commit(ledger, await next(ledger, before, 'bb'));
      await sweep(ledger, newest, before);
    }
    expect(readdirSync(join(ledger, 'segments'))).toEqual(['00000032-bb', '00000033-bb']);
    expect(readdirSync(join(ledger, 'manifests'))).toHaveLength(30);
    expect(await commit(ledger, late)).toEqual(newest);
    await expect(new LayerReader(ledger, NEWEST, late.tables.texts).lookup(['Q1'])).rejects.toThrow(
      'is gone, because other runs have added to the ledger',
    );
  });

  it('is refused when it was changed, is of a later release, or is gone', async () => {
    const ledger = scratch();
    await commit(
      ledger,
      await next(ledger, await commit(ledger, await next(ledger, EMPTY_LEDGER, 'aa')), 'bb'),
    );
    const file = join(ledger, 'manifests/00000002.json');
    const text = readFileSync(file, 'utf8');
    for (const [changed, cause] of [
      [text.replace('"records":1', '"records":2'), 'is damaged'],
      [text.slice(0, -1), 'is damaged'],
      [text.replace('"version":1', '"version":2'), 'was written by a later release'],
    ]) {
      writeFileSync(file, changed);
      await expect(loadManifest(ledger)).rejects.toThrow(`${file} ${cause}`);
    }
    rmSync(join(ledger, 'manifests'), { recursive: true });
    await expect(loadManifest(ledger)).rejects.toThrow('manifests is missing');
  });
});
