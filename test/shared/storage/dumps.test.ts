import { basename, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import * as z from 'zod';
import { fileOption } from '../../../shared/engine/api/options.ts';
import { resolveRequest } from '../../../shared/engine/schedule/spec.ts';
import { gatherInputs } from '../../../shared/storage/inputs.ts';
import {
  DAILY_PAGES,
  dailyFolder,
  EXPORT_PARTS,
  exportFolder,
  LEGACY_JOBS,
  legacyFolder,
  sumsOf,
  without,
  writeFolder,
} from '../../support/dump-folders.ts';
import { scratch } from '../../support/files.ts';
import { runJob } from '../../support/runs.ts';
import { serve, webFiles } from '../../support/servers.ts';
import { wordCount } from '../engine/word-count.ts';

const EXPORT = 'other/mediawiki_content_history/testwiki/2026-12-01/xml/bzip2';
const LEGACY = 'testwiki/20261201';
const DAILY = 'other/incr/testwiki/20261223';
const ENTITIES = 'wikidatawiki/entities';
const HISTORY = LEGACY_JOBS.metahistorybz2dump;
const entities = {
  'latest-all.json.bz2': 'a',
  'latest-all.json.gz': 'b',
  'latest-truthy.nt.bz2': 'c',
  'dcatap.rdf': 'd',
  '20261221/wikidata-20261221-all.json.bz2': 'a',
};

const onDisk = async (path, files) => writeFolder(files, join(scratch(), path));

/** With an index page, as Wikimedia's server has. */
async function onWeb(path, files) {
  const index = Object.keys(files)
    .map((name) => `<a href="${name}">${name}</a>`)
    .join('\n');
  const served = Object.entries({ ...files, '': index }).map(([name, contents]) => [
    `/${path}/${name}`,
    contents,
  ]);
  return `${(await serve(webFiles(Object.fromEntries(served)))).url}/${path}`;
}

async function read(...patterns) {
  const { files, warnings } = await gatherInputs(patterns);
  return [...files.map(({ location }) => basename(location)), ...warnings];
}

describe.each([
  ['on disk', onDisk],
  ['over HTTP', onWeb],
])('a folder %s', (_, publish) => {
  it.each([
    ['an export', EXPORT, exportFolder(), EXPORT_PARTS.toSorted()],
    ['a legacy dump', LEGACY, legacyFolder(), HISTORY],
    [
      'a legacy dump without history',
      LEGACY,
      legacyFolder({ metahistorybz2dump: 'skipped', metahistory7zdump: 'skipped' }),
      LEGACY_JOBS.articlesmultistreamdump.slice(0, 1),
    ],
    [
      'a legacy dump whose history is whole only as 7z',
      LEGACY,
      without(legacyFolder(), HISTORY[0]),
      LEGACY_JOBS.metahistory7zdump,
    ],
    ['a daily dump', DAILY, dailyFolder(), [DAILY_PAGES]],
    ['the entities', ENTITIES, entities, ['latest-all.json.bz2']],
  ])('of %s gives its pages once', async (_, path, files, expected) => {
    const folder = await publish(path, files);
    expect(await read(folder)).toEqual(expected);
    expect(await read(`${folder}/`)).toEqual(expected);
  });

  it("is found from an export's date, from its list, and under any name", async () => {
    const folder = await publish(EXPORT, exportFolder());
    expect(await read(folder.replace(/.xml.bzip2$/, ''))).toEqual(EXPORT_PARTS.toSorted());
    expect(await read(`${folder}/SHA256SUMS`)).toEqual(EXPORT_PARTS.toSorted());
    expect(await read(`${await publish('today', dailyFolder())}/`)).toEqual([DAILY_PAGES]);
  });

  const only7zMissing = without(legacyFolder(), ...LEGACY_JOBS.metahistory7zdump);
  it.each([
    [
      EXPORT,
      without(exportFolder(), EXPORT_PARTS[1]),
      `lacks ${EXPORT_PARTS[1]}, which SHA256SUMS calls for`,
    ],
    [EXPORT, without(exportFolder(), ...EXPORT_PARTS), 'and 2 more of the 3 files'],
    [EXPORT, { ...exportFolder(), SHA256SUMS: '<html>' }, 'line 1 has "<html>"'],
    [
      EXPORT,
      { ...exportFolder(), SHA256SUMS: sumsOf('sha256', { '../a.xml': '' }) },
      'does not lie in its folder',
    ],
    [LEGACY, without(only7zMissing, HISTORY[1]), `lacks ${HISTORY[1]}`],
    [LEGACY, { ...only7zMissing, [HISTORY[0]]: 'cut' }, 'has 3 bytes, and dumpstatus.json says 50'],
    [
      LEGACY,
      { ...legacyFolder(), 'dumpstatus.json': '{"jobs": {' },
      "dumpstatus.json is no list of a dump's files",
    ],
    [DAILY, dailyFolder('in-progress'), 'is not finished: status.txt says "in-progress"'],
    [DAILY, without(dailyFolder(), 'status.txt'), 'it has no status.txt'],
    [DAILY, without(dailyFolder(), DAILY_PAGES), `lacks ${DAILY_PAGES}`],
  ])('is refused when it is not whole, case %#', async (path, files, cause) => {
    await expect(read(await publish(path, files))).rejects.toMatchObject({
      name: 'InputError',
      message: expect.stringContaining(cause),
    });
  });

  it('gives its namespaces to a job that has an option for them', async () => {
    const job = { ...wordCount(), options: z.object({ siteinfo: fileOption('namespaces') }) };
    const { files } = await resolveRequest(job, { inputs: [await publish(LEGACY, legacyFolder())] });
    expect(files.siteinfo.map(({ location }) => basename(location))).toEqual(LEGACY_JOBS.namespaces);
  });

  it.each([
    [EXPORT, exportFolder(), EXPORT_PARTS[2], 'SHA256SUMS'],
    [LEGACY, legacyFolder(), HISTORY[1], 'dumpstatus.json'],
    [DAILY, dailyFolder(), DAILY_PAGES, 'testwiki-20261223-md5sums.txt'],
  ])('passes --verify in %s until a byte changes', async (path, files, part, list) => {
    const { summary } = await runJob(wordCount(), await publish(path, files), { verify: true });
    expect(summary.stages[0]).toMatchObject({ name: 'verify-sums', tasks: summary.inputs.length });
    const damaged = await publish(path, { ...files, [part]: files[part].replace(/^./, '#') });
    await runJob(wordCount(), damaged);
    for (const input of [damaged, `${damaged}/${part}`]) {
      await expect(runJob(wordCount(), input, { verify: true })).rejects.toThrow(
        `${part} does not have the checksum that ${damaged}/${list} gives it`,
      );
    }
  });
});

it('refuses an export on the web that has no list yet, and a legacy dump whose history is under way', async () => {
  await expect(read(await onWeb(EXPORT, without(exportFolder(), 'SHA256SUMS')))).rejects.toThrow(
    'has SHA256SUMS once it is finished',
  );
  const underWay = legacyFolder({ metahistorybz2dump: 'in-progress', metahistory7zdump: 'waiting' });
  await expect(read(await onWeb(LEGACY, underWay))).rejects.toThrow(
    'says "in-progress" of metahistorybz2dump',
  );
});

it('reads the content of a legacy dump that was downloaded', async () => {
  const { 'dumpstatus.json': list, [LEGACY_JOBS.articlesdump[0]]: articles } = legacyFolder();
  expect(await read(writeFolder({ 'dumpstatus.json': list, [articles]: articles }))).toEqual([articles]);
});

it("reads a folder of days, and a dump's files as a shell's glob names them", async () => {
  const days = scratch();
  for (const day of ['a', 'b']) writeFolder(dailyFolder(), join(days, day));
  expect(await read(days)).toEqual([DAILY_PAGES, DAILY_PAGES]);
  const folder = writeFolder(exportFolder());
  expect(await read(...Object.keys(exportFolder()).map((name) => join(folder, name)))).toEqual(
    EXPORT_PARTS.toSorted(),
  );
});

it.each([
  ['with a byte order mark and CRLF', (list) => `\ufeff${list.replaceAll('\n', '\r\n')}`],
  ['in UTF-16', (list) => Buffer.from(`\ufeff${list}`, 'utf16le')],
  [
    'in upper case, with relative paths',
    (list) => list.replace(/^\w+ +/gm, (sum) => `${sum.toUpperCase().trim()} *./`),
  ],
  ["in BSD's form", (list) => list.replace(/^(\w+) +(.*)/gm, 'SHA256 ($2) = $1')],
])('reads a list %s', async (_, rewrite) => {
  const folder = writeFolder({ ...exportFolder(), SHA256SUMS: rewrite(exportFolder().SHA256SUMS) });
  expect((await runJob(wordCount(), folder, { verify: true })).summary).toMatchObject({
    counts: { words: 3 },
    warnings: [],
  });
});

it('passes over side files in a folder with no list, unless they are all that is named', async () => {
  const [namespaces] = LEGACY_JOBS.namespaces;
  const folder = writeFolder({
    [HISTORY[0]]: '',
    [HISTORY[1]]: '',
    [namespaces]: '',
    'testwiki-20261201-md5sums.txt': '',
    'index.html': 'mine',
  });
  expect(await read(folder)).toEqual(['index.html', ...HISTORY]);
  expect(await read(join(folder, '*siteinfo*'))).toEqual([namespaces]);
});

it('warns of a file that the list does not name, and of a part that is read alone', async () => {
  const folder = writeFolder({ ...exportFolder(), 'notes.txt': 'mine' });
  const warningsOf = async (input) => (await runJob(wordCount(), input)).summary.warnings;
  expect(await warningsOf(folder)).toEqual([expect.stringMatching(/^Passed over 1 file .*notes\.txt/)]);
  expect(await warningsOf(join(folder, EXPORT_PARTS[0]))).toEqual([
    expect.stringContaining('named like one part'),
  ]);
});

it('refuses --verify with nothing to check against, and leaves a job its own option of that name', async () => {
  const folder = writeFolder({ 'a.txt': 'one' });
  await expect(runJob(wordCount(), folder, { verify: true })).rejects.toThrow('--verify finds no checksum');
  const job = { ...wordCount(), options: z.object({ verify: z.boolean() }) };
  expect((await runJob(job, folder, { verify: true })).summary.counts.words).toBe(1);
});
