import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import { takeInventory } from '../../../../functions/wikidata/ledger/inventory.ts';
import { storage } from '../../../../shared/storage/storage.ts';
import { scratch, scratchFile } from '../../../support/files.ts';
import { winnower } from '../../../support/runs.ts';
import { run } from '../support.ts';
import { itKeepsItsDumpsInOrder } from './order.ts';
import { addDay, filesOf, linesOf, resultsOfDays, smallDay, smallFile } from './support.ts';

function copyOf(ledger) {
  const copy = scratch();
  cpSync(ledger, copy, { recursive: true });
  return copy;
}

// The fifth day merges the four before it.
const fourDays = scratch();
for (const day of [1, 2, 3, 4]) await addDay(fourDays, smallFile(day));
const fifth = smallFile(5);
const expected = await resultsOfDays([(await addDay(copyOf(fourDays), fifth)).out]);

describe('a ledger in a folder', () => {
  itKeepsItsDumpsInOrder(scratch);

  it('is as it was, or has the whole day, wherever a run is killed, and the same command then ends it', async () => {
    const real = { ...storage };
    /** After so many writes and deletions, no other succeeds. Returns how many were left. */
    async function killedAfter(steps, ledger, out) {
      let left = steps;
      const step =
        (act) =>
        (...args) =>
          left-- > 0 ? act(...args) : Promise.reject(new Error('killed'));
      for (const method of ['createOnce', 'remove', 'removeFolder'])
        vi.spyOn(storage, method).mockImplementation(step(real[method]));
      vi.spyOn(storage, 'create').mockImplementation(async (location) => {
        const sink = await real.create(location);
        return {
          location,
          write: (bytes) => sink.write(bytes),
          close: step(() => sink.close()),
          abort: () => sink.abort(),
        };
      });
      await addDay(ledger, fifth, {}, out).catch((error) => expect(error.message).toBe('killed'));
      vi.restoreAllMocks();
      // A killed process would no longer hold its lock.
      for (const name of readdirSync(out, { recursive: true }))
        if (name.includes('lock-')) rmSync(join(out, name));
      return left;
    }
    const all = 1e6 - (await killedAfter(1e6, copyOf(fourDays), scratch()));
    const found = new Set();
    const property = fc.asyncProperty(fc.integer({ min: 0, max: all }), async (steps) => {
      const [ledger, out] = [copyOf(fourDays), scratch()];
      const before = filesOf(ledger);
      await killedAfter(steps, ledger, out);
      const { dumps } = await takeInventory(ledger, true);
      found.add(dumps.length);
      if (dumps.length === 4) expect(filesOf(ledger)).toMatchObject(before);
      await addDay(ledger, fifth, {}, out);
      expect(await resultsOfDays([out])).toEqual(expected);
      expect(await takeInventory(ledger, true)).toMatchObject({ revisions: 15, pages: 7 });
    });
    const aroundTheCommit = [4, 8, 10, 12, 16].map((left) => [all - left]);
    await fc.assert(property, { seed: 17, numRuns: 8, examples: aroundTheCommit, endOnFailure: true });
    expect(found).toEqual(new Set([4, 5]));
  });

  it('merges its layers, and deletes the merged ones a day later', async () => {
    const ledger = copyOf(fourDays);
    for (const day of [5, 6]) await addDay(ledger, smallFile(day));
    expect((await takeInventory(ledger, true)).tables.find(({ name }) => name === 'pages').layers).toBe(3);
    expect(
      readdirSync(join(ledger, 'segments'))
        .map((name) => Number.parseInt(name, 10))
        .filter((day) => day < 4),
    ).toEqual([]);
  });

  it('ends a run with the name of a segment that is damaged or missing', async () => {
    const newest = readdirSync(join(fourDays, 'segments')).at(-1);
    for (const table of ['pages', 'texts', 'sums']) {
      const ledger = copyOf(fourDays);
      const file = join(ledger, 'segments', newest, `${table}-0-0`);
      if (table === 'texts') rmSync(file);
      else writeFileSync(file, readFileSync(file).fill(0, 2, 6));
      await expect(addDay(ledger, fifth)).rejects.toMatchObject({
        name: 'InputError',
        message: expect.stringContaining(file),
      });
      await expect(takeInventory(ledger, true)).rejects.toThrow(file);
    }
  });

  it('says how a run that met damage goes on once the ledger is restored', async () => {
    const [ledger, out] = [copyOf(fourDays), scratch()];
    const file = join(ledger, 'segments', readdirSync(join(ledger, 'segments')).at(-1), 'sums-0-0');
    rmSync(file);
    await expect(addDay(ledger, fifth, {}, out)).rejects.toThrow(`${file} is missing. Restore the ledger`);
    rmSync(ledger, { recursive: true });
    cpSync(fourDays, ledger, { recursive: true });
    await expect(addDay(ledger, fifth, {}, out)).rejects.toThrow("Delete the run's unfinished results");
    rmSync(out, { recursive: true });
    await addDay(ledger, fifth, {}, out);
    expect(await resultsOfDays([out])).toEqual(expected);
  });

  it('passes over the revisions that it has, in a dump that overlaps its end', async () => {
    const { out, summary } = await addDay(copyOf(fourDays), [smallFile(4), fifth]);
    expect(summary.warnings).toContain('Passed over 3 revisions that the ledger has already.');
    expect(await resultsOfDays([out])).toEqual(expected);
  });

  it('is not changed by --dry-run', async () => {
    const ledger = copyOf(fourDays);
    const before = filesOf(ledger);
    expect(await winnower(['wikidata', fifth, '--ledger', ledger, '--dry-run'])).toMatchObject({ status: 0 });
    expect(filesOf(ledger)).toEqual(before);
  });

  it('starts from a --history, which has no texts, and takes none later', async () => {
    const { out: history } = await run(
      [1, 2, 3].map((day) => smallFile(day)),
      {},
    );
    const ledger = scratch();
    await expect(addDay(ledger, fifth, { history })).rejects.toThrow(
      'A dump was missed: --history ends at 2026-12-03 12:03 UTC',
    );
    const { out } = await addDay(ledger, smallFile(4), { history });
    await expect(run(fifth, { history: out })).rejects.toThrow('A run with --ledger keeps its revisions');
    expect(await resultsOfDays([(await addDay(ledger, fifth)).out])).toMatchObject({
      changes: expected.changes,
    });
    expect(await takeInventory(ledger, true)).toMatchObject({ revisions: 15, gaps: 0 });
    await expect(addDay(ledger, smallFile(6), { history })).rejects.toThrow('--history starts a new ledger');
  });

  it('gives a run with no input its last --days to train on', async () => {
    const { out } = await addDay(fourDays, [], { days: 2 });
    expect(await linesOf(out, 'revisions', ['revision_id'])).toEqual(
      [301, 302, 303, 401, 402, 403].map((id) => `{"revision_id":${id}}`),
    );
  });

  it('refuses what cannot be meant', async () => {
    const ofWiki = (name, day) =>
      scratchFile(
        'day.xml',
        smallDay(day).replace('<page>', `<siteinfo><dbname>${name}</dbname></siteinfo><page>`),
      );
    const ledger = scratch();
    await expect(addDay(ledger, [])).rejects.toThrow('There is no ledger');
    await addDay(ledger, ofWiki('wikidatawiki', 1));
    await expect(addDay(ledger, ofWiki('testwikidatawiki', 2))).rejects.toThrow(
      'is a ledger of wikidatawiki',
    );
    await expect(addDay(ledger, fifth, { days: 3 })).rejects.toThrow('takes no input');
    await expect(run(fifth, { days: 3 })).rejects.toThrow('--days');
    await expect(addDay(fifth, fifth)).rejects.toThrow('is neither');
  });

  it('is shown by winnower ledger', async () => {
    const { stdout } = await winnower(['ledger', fourDays, '--verify']);
    expect(stdout).toMatch(/4 dumps, 12 revisions, 6 pages, 0 gaps/);
    expect(stdout).toMatch(/^2026-12-02 12:01 +2026-12-02 12:03 +3 +1 +0 +day2.xml$/m);
    expect(await winnower(['ledger', scratch()])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('no ledger'),
    });
  });
});

it('counts the gaps of a --history that skips a day, and warns with the dates', async () => {
  const { out: history, summary: first } = await run(smallFile(1), {});
  expect(first.counts.gaps).toBeUndefined();
  expect((await run(smallFile(2), { history })).summary.counts.gaps).toBe(0);
  const { summary } = await run(smallFile(3), { history });
  expect(summary.counts.gaps).toBe(2);
  expect(summary.warnings.join()).toMatch(
    /--history ends at 2026-12-01 12:03 UTC and the dump starts at 2026-12-03 12:01/,
  );
});
