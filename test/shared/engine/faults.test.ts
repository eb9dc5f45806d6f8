import { execFileSync } from 'node:child_process';
import { chmodSync, existsSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, vi } from 'vitest';
import { Random } from '../../../shared/base/random.ts';
import { scratch, scratchFile } from '../../support/files.ts';
import { runJob } from '../../support/runs.ts';
import { FAULTS, faultsInTurn, faultyProxy, serve, webFiles } from '../../support/servers.ts';
import { buildWordCommand, countsIn, treeOf, WORD_COUNTS, WORDS } from '../../support/word-command.ts';
import { wordCount } from './word-count.ts';

const words = await buildWordCommand();
const input = scratchFile('in.txt', WORDS);
const tasksIn = (log) => readFileSync(log, 'utf8').split('\n').slice(0, -1);
function namedPipe() {
  const path = join(scratch(), 'pipe');
  execFileSync('mkfifo', [path]);
  return path;
}
const until = (condition) => vi.waitUntil(condition, { timeout: 60_000, interval: 2 });

it('ends with the rows and files of a clean run, however often it is killed', async () => {
  const clean = scratch();
  await words([input, '--out', clean]);
  const random = new Random(1);
  for (let trial = 0; trial < 2; trial++) {
    const out = scratch();
    let kills = 0;
    for (; ; kills++) {
      const TASK_LOG = scratchFile('log', '');
      const run = words([input, '--out', out], { TASK_LOG });
      const tasks = 4 + 14 * random.next();
      await until(() => tasksIn(TASK_LOG).length > tasks || run.child.exitCode !== null);
      run.child.kill('SIGKILL');
      const { status } = await run;
      if (status === 0) break;
      expect(status).toBe('SIGKILL');
    }
    expect(kills).toBeGreaterThan(0);
    expect(await countsIn(out)).toEqual(WORD_COUNTS);
    expect(treeOf(out)).toEqual(treeOf(clean));
  }
});

it('keeps a second run out of its folder, stops at Ctrl-C, and resumes', async () => {
  const [out, TASK_LOG] = [scratch(), scratchFile('log', '')];
  const first = words([input, '--out', out], { TASK_LOG, HOLD: '1' });
  await until(() => tasksIn(TASK_LOG).includes('split 5'));
  const second = await words([input, '--out', out]);
  first.child.kill('SIGINT');
  expect(second).toMatchObject({ status: 2, stderr: expect.stringContaining(`process ${first.child.pid}`) });
  expect(await first).toMatchObject({ status: 'SIGINT', stderr: expect.stringContaining('resumes the run') });

  expect((await words([input, '--out', out], { TASK_LOG })).status).toBe(0);
  expect(tasksIn(TASK_LOG).filter((task) => task === 'split 2')).toHaveLength(1);
  expect(await countsIn(out)).toEqual(WORD_COUNTS);
});

it("honours another machine's lock until it lapses", async () => {
  const out = scratch();
  mkdirSync(join(out, '.winnower'));
  const lock = (renewedAt) =>
    writeFileSync(join(out, '.winnower/lock-7.json'), JSON.stringify({ host: 'far', pid: 7, renewedAt }));
  lock(Date.now());
  await expect(runJob(wordCount(), input, {}, out)).rejects.toThrow('process 7 on far');
  lock(Date.now() - 61_000);
  expect((await runJob(wordCount(), input, {}, out)).summary.counts.words).toBe(6000);
});

it('starts afresh when a part that a finished task wrote has been deleted', async () => {
  const out = scratch();
  const failing = wordCount((stage, index) => stage === 'count' && index === 2 && expect.fail('power cut'));
  await expect(runJob(failing, input, {}, out)).rejects.toThrow('power cut');
  rmSync(join(out, 'words/part-00001.parquet'));
  await runJob(wordCount(), input, {}, out);
  expect(await countsIn(out)).toEqual(WORD_COUNTS);
});

it("runs a dead worker's task again, and gives up on one that kills three", async () => {
  const out = scratch();
  expect((await words([input, '--out', out], { TASK_LOG: scratchFile('log', ''), DEATHS: '2' })).status).toBe(
    0,
  );
  expect(await countsIn(out)).toEqual(WORD_COUNTS);
  expect(await words([input, '--out', out], { TASK_LOG: scratchFile('log', ''), DEATHS: '3' })).toMatchObject(
    {
      status: 1,
      stderr: expect.stringContaining('A worker died 3 times in task 1 of split: it ended with status 9.'),
    },
  );
});

it('reads over HTTP through every fault', async () => {
  const origin = await serve(webFiles({ '/in.txt': WORDS }));
  const [proxy, out] = [await faultyProxy(origin.url, faultsInTurn(2)), scratch()];
  const { status } = await words([`${proxy.url}/in.txt`, '--out', out], { WINNOWER_STALL_SECONDS: '0.5' });
  expect([status, proxy.met.size]).toEqual([0, FAULTS.length]);
  expect(await countsIn(out)).toEqual(WORD_COUNTS);
});

it('opens at most three connections to a host, however many threads read from it', async () => {
  const handler = webFiles({ '/in.txt': WORDS });
  const [server, out] = [await serve((...exchange) => setTimeout(handler, 300, ...exchange)), scratch()];
  await words([`${server.url}/in.txt`, '--out', out, '--workers', '6']);
  expect(server.connections.most).toBeLessThanOrEqual(3);
  expect(await countsIn(out)).toEqual(WORD_COUNTS);
});

it('fails when a file on a web server is replaced during the run', async () => {
  const files = { '/in.txt': WORDS };
  const { url } = await serve(webFiles(files));
  const job = wordCount(
    (_, index) => index === 3 && Object.assign(files, { '/in.txt': WORDS.toUpperCase() }),
  );
  await expect(runJob(job, `${url}/in.txt`, { partitionSize: '4KB' })).rejects.toThrow(
    'changed during the run',
  );
});

it('downloads a file once from a server that ignores ranges', async () => {
  const handler = vi.fn(webFiles({ '/in.txt': WORDS }, { ranges: false }));
  const { out } = await runJob(wordCount(), `${(await serve(handler)).url}/in.txt`, { partitionSize: '4KB' });
  expect(await countsIn(out)).toEqual(WORD_COUNTS);
  expect(handler).toHaveBeenCalledTimes(2);
  expect(existsSync(join(out, '.winnower/work'))).toBe(false);
});

// Root reads and writes anything, unless it gives up the right to.
const UNPRIVILEGED =
  process.getuid() === 0 ? ['setpriv', '--bounding-set=-dac_override,-dac_read_search'] : [];
const withMode = (path, mode) => chmodSync(path, mode) ?? path;
const folderWithBrokenLink = (folder) => symlinkSync(join(folder, 'gone'), join(folder, 'a.txt')) ?? folder;

it.each([
  ['an --out that is a file', () => [input, input], /in\.txt is a file/],
  ['an --out below a file', () => [input, join(input, 'out')], /A file is in the way/],
  ['an --out on the web', () => [input, 'http://127.0.0.1/out'], /takes a folder or an s3/],
  [
    'an --out that is not writable',
    () => [input, withMode(scratch(), 0o555)],
    /cannot be written: permission/,
  ],
  [
    'an unreadable input',
    () => [withMode(scratchFile('a', 'b'), 0), scratch()],
    /a cannot be read: permission/,
  ],
  ['a pipe', () => [namedPipe(), scratch()], /is a pipe/],
  ['a broken link', () => [folderWithBrokenLink(scratch()), scratch()], /a\.txt is a link to nothing/],
])('refuses %s in one line', async (_, arrange, cause) => {
  const [from, out] = arrange();
  const { status, stderr } = await words([from, '--out', out], {}, UNPRIVILEGED);
  expect([status, stderr.match(/^winnower: .*$/gm)]).toEqual([2, [expect.stringMatching(cause)]]);
  expect(stderr).not.toContain('--debug');
});
