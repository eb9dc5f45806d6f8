import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { dirname, join, relative } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { afterEach, expect, it, vi } from 'vitest';
import { fileStore } from '../../../shared/storage/files.ts';
import { findInputs } from '../../../shared/storage/inputs.ts';
import { save, storage } from '../../../shared/storage/storage.ts';
import { scratch, scratchFile } from '../../support/files.ts';

const root = scratch();
const PATHS = ['2023/a.xml', '2024/[x].xml', '2024/a (1).xml', '2024/b.gz', '2024/deep/c.xml'];
for (const path of [...PATHS, '2024/_SUCCESS', '2024/.hidden/d.xml']) {
  mkdirSync(dirname(join(root, path)), { recursive: true });
  writeFileSync(join(root, path), '');
}
symlinkSync(join(root, '2024'), join(root, '2024/deep/loop'));

const found = async (...patterns) =>
  (await findInputs(patterns.map((pattern) => join(root, pattern)))).map(({ location }) =>
    relative(root, location),
  );

afterEach(() => vi.restoreAllMocks());

it.each([
  ['.', PATHS],
  ['202?', PATHS],
  ['*/*.xml', PATHS.slice(0, 3)],
  ['**/*.xml', PATHS.filter((path) => path.endsWith('.xml'))],
  ['2024/[x].xml', ['2024/[x].xml']],
  ['2024/a (1).*', ['2024/a (1).xml']],
  ['202[!4]/*', ['2023/a.xml']],
  ['{2023/a,2024/deep/c}.xml', ['2023/a.xml', '2024/deep/c.xml']],
  ['2024/*.{gz,bz2}', ['2024/b.gz']],
  ['2024/_*', ['2024/_SUCCESS']],
])('finds the files of %s', async (pattern, paths) => {
  expect(await found(pattern)).toEqual(paths);
});

it('counts a file once however it is named, and refuses a name that gives none', async () => {
  expect(await found('2023', '2023/*', '2024/../2023/a.xml')).toEqual(['2023/a.xml']);
  await expect(found('2023', '*.7z')).rejects.toThrow('*.7z names no file');
});

it('lists only the folders that a glob can match', async () => {
  const entries = vi.spyOn(fileStore, 'entries');
  await found('*3/*.xml');
  expect(entries.mock.calls.map(([folder]) => relative(root, folder))).toEqual(['', '2023']);
});

it('shows a file whole or not at all, and leaves no draft of a killed writer', async () => {
  const file = scratchFile('a.csv', 'old');
  const draft = join(dirname(file), '.a.csv.draft');
  writeFileSync(draft, 'killed');
  const sink = await storage.create(file);
  await sink.write('new');
  expect(readFileSync(file, 'utf8')).toBe('old');
  await sink.close();
  expect([readdirSync(dirname(file)), readFileSync(file, 'utf8')]).toEqual([['a.csv'], 'new']);
  writeFileSync(draft, 'killed');
  writeFileSync(join(dirname(file), 'other'), '');
  await storage.remove([file]);
  expect(readdirSync(dirname(file))).toEqual(['other']);
});

it('says that the disk is full, and keeps nothing of the file', async () => {
  const handle = await open(scratchFile('any', ''));
  await handle.close();
  const full = Object.assign(new Error('ENOSPC: no space left on device, write'), { code: 'ENOSPC' });
  vi.spyOn(Object.getPrototypeOf(handle), 'writeFile').mockRejectedValue(full);
  const folder = scratch();
  await expect(save(join(folder, 'a.csv'), 'rows')).rejects.toThrow(/disk that holds .*a\.csv is full/);
  expect(readdirSync(folder)).toEqual([]);
});

it.each([true, false])(
  'leaves a chunk alone for as long as it is promised, with recycle %s',
  async (recycle) => {
    const contents = Buffer.from(Uint32Array.from({ length: 1_200_000 }, (_, i) => i).buffer);
    const location = scratchFile('counting', contents);
    const chunks = [];
    for await (const chunk of storage.read({ location, start: 3, end: contents.length, recycle })) {
      // Time for the read ahead to land.
      await setTimeout(10);
      chunks.push(recycle ? Buffer.from(chunk) : chunk);
    }
    expect(chunks.length).toBeGreaterThan(3);
    expect(Buffer.concat(chunks).equals(contents.subarray(3))).toBe(true);
  },
);

it('lets one of many writers create a file, and none replace it', async () => {
  const file = join(scratch(), 'new/1.json');
  const won = await Promise.all(
    Array.from({ length: 20 }, (_, i) => storage.createOnce(file, `writer ${i}`)),
  );
  expect(won.filter(Boolean)).toHaveLength(1);
  expect(readFileSync(file, 'utf8')).toBe(`writer ${won.indexOf(true)}`);
  expect(readdirSync(dirname(file))).toEqual(['1.json']);
});
