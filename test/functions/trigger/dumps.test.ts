import { join } from 'node:path';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { arrivalOf, awaitArrival } from '../../../functions/trigger/dumps.ts';
import {
  DAILY_PAGES,
  dailyFolder,
  EXPORT_PARTS,
  exportFolder,
  legacyFolder,
  without,
  writeFolder,
} from '../../support/dump-folders.ts';
import { scratch } from '../../support/files.ts';

/** What each file leads to, when they arrive in this order in a folder of the inbox. */
async function arrivals(files, names, below = 'dump') {
  const root = scratch();
  const kinds = [];
  for (const name of names) {
    const folder = writeFolder({ [name]: files[name] }, join(root, below));
    kinds.push((await arrivalOf(join(folder, name), root)).kind);
  }
  return kinds;
}

it.each([
  ['an export', without(exportFolder(), '_SUCCESS'), 'SHA256SUMS', /-p\d/],
  ['a legacy dump', legacyFolder(), 'dumpstatus.json', /history\d.*bz2/],
])(
  'starts %s with its last part, in whatever order the files follow the list',
  async (_, all, list, isPart) => {
    const files = without(all, ...Object.keys(all).filter((name) => name.endsWith('.7z')));
    const names = Object.keys(without(files, list));
    const property = fc.asyncProperty(
      fc.shuffledSubarray(names, { minLength: names.length }),
      async (order) => {
        const kinds = await arrivals(files, [list, ...order]);
        const last = 1 + order.findLastIndex((name) => isPart.test(name));
        expect(kinds).toEqual(kinds.map((_, i) => (i < last ? 'waiting' : i === last ? 'whole' : 'spare')));
      },
    );
    await fc.assert(property, { numRuns: 10 });
  },
);

it('waits for the list of parts that came before it', async () => {
  const kinds = await arrivals(exportFolder(), [...EXPORT_PARTS, 'SHA256SUMS']);
  expect(kinds.slice(1)).toEqual(['waiting', 'waiting', 'whole']);
});

it('gives the first part of a folder time for the list to follow, and then runs it alone', async () => {
  const root = scratch();
  const { SHA256SUMS, [EXPORT_PARTS[0]]: first } = exportFolder();
  const folder = writeFolder({ [EXPORT_PARTS[0]]: first }, join(root, 'dump'));
  expect(await awaitArrival(join(folder, EXPORT_PARTS[0]), root, 0)).toEqual({ kind: 'alone' });
  setTimeout(writeFolder, 300, { SHA256SUMS }, folder);
  expect(await awaitArrival(join(folder, EXPORT_PARTS[0]), root)).toMatchObject({
    kind: 'waiting',
    lack: expect.stringContaining('lacks'),
  });
});

it("runs each part that lies directly in the job's folder, and a file that a list does not name", async () => {
  expect(await arrivals(exportFolder(), EXPORT_PARTS, '')).toEqual(['alone', 'alone', 'alone']);
  expect(await arrivals({ ...exportFolder(), 'a.xml': '' }, ['SHA256SUMS', 'a.xml'], '')).toEqual([
    'waiting',
    'alone',
  ]);
});

it('starts a daily dump with its pages, and runs each day alone where days share a folder', async () => {
  const next = DAILY_PAGES.replace('23', '24');
  const files = { ...dailyFolder(), [next]: '' };
  const order = [
    'status.txt',
    'maxrevid.txt',
    DAILY_PAGES.replace(/pages(.*)bz2/, 'stubs$1gz'),
    DAILY_PAGES,
    next,
  ];
  expect(await arrivals(files, order)).toEqual(['spare', 'spare', 'waiting', 'whole', 'alone']);
});

it('lets a list that cannot be read fail a run of its own', async () => {
  expect(await arrivals({ SHA256SUMS: '<html>' }, ['SHA256SUMS'])).toEqual(['alone']);
});
