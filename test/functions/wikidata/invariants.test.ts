import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { GROUPS } from '../../../functions/wikidata/features/table.ts';
import { Random } from '../../../shared/base/random.ts';
import { scratch, scratchFile } from '../../support/files.ts';
import { winnower } from '../../support/runs.ts';
import { byRevision, keepRevisions, rowsOf, run, simulated, timeOf } from './support.ts';

const { dump, truth, meta, users } = await simulated(700);
const side = { truth, meta, users };
const whole = await run(dump, side);
const expected = await rowsOf(whole.out);
const allFeatures = await byRevision(whole.out, 'features');
const date = fc
  .date({ min: new Date('2023-03-01'), max: new Date('2024-10-01'), noInvalidDate: true })
  .map(Number);

it('gives the same rows, scores and model for any partition size and number of workers', async () => {
  expect(expected.scores.split('\n')).toHaveLength(702);
  const flags = Object.entries(side).flatMap(([name, file]) => [`--${name}`, file]);
  await fc.assert(
    fc.asyncProperty(
      fc.integer({ min: 10, max: 300 }),
      fc.integer({ min: 1, max: 3 }),
      async (kilobytes, workers) => {
        const out = scratch();
        await winnower([
          'wikidata',
          dump,
          ...flags,
          '--out',
          out,
          '--partition-size',
          `${kilobytes}KB`,
          '--workers',
          workers,
        ]);
        expect(await rowsOf(out)).toEqual(expected);
      },
    ),
    { numRuns: 4, endOnFailure: true },
  );
});

it('gives the same rows when nearly every partition starts inside a record, or inside a comment that looks like one', async () => {
  const small = (await simulated(120)).dump;
  const decoy = `<!-- ${' '.repeat(1500)}<revision><id>1</id></revision> <page><title>Q0</title> -->`;
  const random = new Random(1);
  const xml = readFileSync(small, 'utf8').replace(/<(?:revision|model)>/g, (tag) =>
    random.chance(0.1) ? decoy + tag : tag,
  );
  const cut = await run(scratchFile('decoys.xml', xml), { partitionSize: '1KB', withEntity: true });
  expect(await rowsOf(cut.out)).toEqual(await rowsOf((await run(small, { withEntity: true })).out));
});

it('gives the same rows when the revisions are spread over files that overlap, in any order', async () => {
  const random = new Random(2);
  const draws = new Map();
  const drawOf = (revision) => draws.get(revision) ?? draws.set(revision, random.next()).get(revision);
  const files = [(draw) => draw > 0.6, (draw) => draw < 0.4, (draw) => draw > 0.3 && draw < 0.7].map((test) =>
    keepRevisions(dump, (revision) => test(drawOf(revision))),
  );
  expect(await rowsOf((await run(files, { ...side, partitionSize: '100KB' })).out)).toEqual(expected);
});

it('has values for the features of the changes, so that the other tests here cover them', () => {
  const rows = [...allFeatures.values()];
  const unused = [GROUPS.change, GROUPS.value, GROUPS.past]
    .flat()
    .filter(({ name }) => rows.every((row) => row[name] === null));
  expect(unused.map(({ name }) => name)).toEqual([]);
});

it('leaves the features of earlier revisions unchanged when the dump is cut at a date', async () => {
  await fc.assert(
    fc.asyncProperty(date, async (cut) => {
      const { out } = await run(
        keepRevisions(dump, (revision) => timeOf(revision) < cut),
        { meta, users },
      );
      const features = await byRevision(out, 'features');
      expect(features.size).toBeGreaterThan(0);
      expect([...features.values()]).toEqual([...features.keys()].map((id) => allFeatures.get(id)));
    }),
    { numRuns: 5, endOnFailure: true },
  );
});

it('gives a dump that is split at dates and run with --history the features of the whole, but for those of the changes', async () => {
  // A history keeps no texts, so a part's first edit of an item has its changes from its comment.
  const ofChanges = new Set([GROUPS.change, GROUPS.value, GROUPS.past].flat().map(({ name }) => name));
  const rest = (rows) =>
    new Map(
      Array.from(rows, ([id, row]) => [
        id,
        Object.entries(row)
          .filter(([name]) => !ofChanges.has(name))
          .join(),
      ]),
    );
  await fc.assert(
    fc.asyncProperty(date, fc.constantFrom(0, 20 * 86_400_000), async (cut, overlap) => {
      const bounds = [0, cut, cut + 60 * 86_400_000, Number.POSITIVE_INFINITY];
      const joined = new Map();
      const outs = [];
      for (let i = 0; i < 3; i++) {
        const part = keepRevisions(
          dump,
          (revision) => timeOf(revision) >= bounds[i] - overlap && timeOf(revision) < bounds[i + 1],
        );
        const { out, summary } = await run(part, {
          meta,
          users,
          history: outs.at(-1),
          partitionSize: '80KB',
        });
        expect(summary.counts.revisions).toBe(readFileSync(part, 'utf8').split('<revision>').length - 1);
        for (const [id, row] of await byRevision(out, 'features')) joined.set(id, row);
        outs.push(out);
      }
      expect(rest(joined)).toEqual(rest(allFeatures));
    }),
    { numRuns: 3, endOnFailure: true },
  );
});
