import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { takeInventory } from '../../../functions/wikidata/ledger/inventory.ts';
import { addDay, linesOf, publishedDay, smallFile } from '../../functions/wikidata/ledger/support.ts';
import { scratch, scratchFile } from '../../support/files.ts';
import { winnower } from '../../support/runs.ts';
import { serve, webFiles } from '../../support/servers.ts';

const INDEX = '/other/incr/wikidatawiki/';

/** A mirror on loopback, and a user of it. `meddle` may answer a request in its place. */
async function mirrorOf(days, meddle = () => false) {
  const files = {};
  const publish = (day, status) => {
    for (const [path, contents] of Object.entries(publishedDay(day, status))) files[`/${path}`] = contents;
    files[INDEX] = `${files[INDEX] ?? '<a href="../">../</a>'}\n<a href="2026120${day}/">2026120${day}/</a>`;
  };
  for (const day of days) publish(day);
  const { url } = await serve(
    (request, response) => meddle(request, response, files) || webFiles(files)(request, response),
  );
  const [ledger, out] = [scratch(), scratch()];
  const sync = (...flags) =>
    winnower(['sync', '--ledger', ledger, '--out', out, '--mirror', url, '--workers', '1', ...flags]);
  const added = async () =>
    (await takeInventory(ledger, true)).dumps.map(({ since }) => Number(since.slice(8, 10)));
  return { files, publish, ledger, out, sync, added };
}

it('catches up in order, stops before a day that is not finished, and goes on from there', async () => {
  const { publish, out, sync, added } = await mirrorOf([1, 2, 3]);
  publish(4, 'in-progress');
  publish(5);
  expect(await sync('--since', '2026-12-02')).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('2026-12-04 is not finished'),
  });
  expect(await added()).toEqual([2, 3]);
  expect(readdirSync(out)).toEqual(['2026-12-02', '2026-12-03', 'latest.html']);
  expect(readFileSync(join(out, 'latest.html'), 'utf8')).toContain('2026-12-03/report.html');
  expect(await linesOf(join(out, '2026-12-03'), 'changes', ['old_value', 'source'])).toContain(
    '{"old_value":"name 1 of day 2","source":"text"}',
  );

  publish(4);
  expect(JSON.parse((await sync('--json')).stdout)).toMatchObject({
    added: [{ day: '2026-12-04' }, { day: '2026-12-05' }],
    waitingFor: null,
  });
  expect(await sync('--reviewed', scratchFile('verdicts.csv', 'REVISION_ID,VERDICT\n'))).toMatchObject({
    stdout: expect.stringMatching(/^The ledger is up to date/),
    stderr: expect.stringContaining('took no verdicts'),
  });

  // As after a kill between the ledger's manifest and the results' summary.
  rmSync(join(out, '2026-12-05/summary.json'));
  await sync();
  expect(existsSync(join(out, '2026-12-05/summary.json'))).toBe(true);
  expect(await added()).toEqual([2, 3, 4, 5]);
});

it('waits for a day with --wait, and survives a cut download', async () => {
  let [looks, cuts, agent] = [0, 0, ''];
  const { publish, sync, added } = await mirrorOf([], ({ url, headers }, response, files) => {
    if (url.endsWith('status.txt') && ++looks === 5) publish(1);
    if (!url.endsWith('.bz2') || !/^bytes=0-[1-9]/.test(headers.range)) return false;
    cuts++;
    agent = headers['user-agent'];
    const { length } = files[url];
    response.writeHead(206, { 'content-range': `bytes 0-${length - 1}/${length}`, 'content-length': length });
    response.write(files[url].subarray(0, length >> 1), () => response.socket.end());
    return true;
  });
  publish(1, 'in-progress');
  expect(await sync('--wait', '0.5', '--contact', 'me@example.org')).toMatchObject({ status: 0 });
  expect([cuts, await added()]).toEqual([1, [1]]);
  expect(agent).toContain('me@example.org');
});

it('adds no download that fails its checksum', async () => {
  const { files, sync, out, ledger } = await mirrorOf([1]);
  const sums = Object.keys(files).find((path) => path.endsWith('md5sums.txt'));
  files[sums] = files[sums].replace(/^\w+/, createHash('md5').digest('hex'));
  expect(await sync()).toMatchObject({ status: 1, stderr: expect.stringContaining('does not match') });
  expect([readdirSync(out), readdirSync(ledger)]).toEqual([[], []]);
});

it('says so when the day that it needs has expired, and goes on with --allow-gap', async () => {
  const { ledger, sync, added } = await mirrorOf([4]);
  await addDay(ledger, smallFile(1));
  expect(await sync()).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/dump of 2026-12-02, which has expired.*2026-12-04.*--allow-gap/),
  });
  expect(await sync('--allow-gap')).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('There is a gap'),
  });
  expect(await added()).toEqual([1, 4]);
});

it('goes on after the newest of several daily dumps that one run added', async () => {
  const { files, ledger, sync } = await mirrorOf([1, 2, 3, 4]);
  const dumps = Object.keys(files).filter((path) => path.endsWith('.bz2'));
  await addDay(
    ledger,
    [0, 2, 1].map((i) => scratchFile(basename(dumps[i]), files[dumps[i]])),
  );
  expect(JSON.parse((await sync('--json')).stdout).added).toMatchObject([{ day: '2026-12-04' }]);
});

it('reads a mirror in a folder, from the first day that has more than the ledger', async () => {
  const [mirror, ledger, out] = [scratch(), scratch(), scratch()];
  for (const [path, contents] of [1, 2, 3].flatMap((day) => Object.entries(publishedDay(day)))) {
    mkdirSync(dirname(join(mirror, path)), { recursive: true });
    writeFileSync(join(mirror, path), contents);
  }
  await addDay(ledger, [smallFile(1), smallFile(2)]);
  const { stdout } = await winnower([
    'sync',
    '--ledger',
    ledger,
    '--out',
    out,
    '--mirror',
    mirror,
    '--workers',
    '1',
    '--json',
  ]);
  expect(JSON.parse(stdout).added).toMatchObject([
    { day: '2026-12-03', summary: { counts: { revisions: 3, gaps: 0 } } },
  ]);
});
