import {
  existsSync,
  linkSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import fc from 'fast-check';
import { expect, it, vi } from 'vitest';
import { scratch, scratchFile } from '../../support/files.ts';
import { runJob } from '../../support/runs.ts';
import { buildWordCommand, countsIn, treeOf } from '../../support/word-command.ts';
import { wordCount } from './word-count.ts';

/** After `left` more changes, those that `fails` names all fail. */
const disk = vi.hoisted(() => ({ left: Infinity, fails: /./, code: 'EIO' }));

vi.mock('node:fs/promises', async (original) => {
  const fs = { ...(await original()) };
  for (const name of ['open', 'mkdir', 'rename', 'unlink', 'rm', 'rmdir']) {
    const real = fs[name];
    fs[name] = async (...args) => {
      const changes = name !== 'open' || args[1] === 'wx';
      if (changes && disk.left-- <= 0 && disk.fails.test(name))
        throw Object.assign(new Error('gone'), { code: disk.code });
      return real(...args);
    };
  }
  return fs;
});

const text = (word, count) => Array.from({ length: count }, (_, i) => `${word}${i}\n`).join('');
const counts = (word, count) => Array.from({ length: count }, (_, i) => `${word}${i} 1`).sort();
// The first has more parts than the second.
const [first, second] = [
  scratchFile('first.txt', text('old', 700)),
  scratchFile('second.txt', text('new', 300)),
];
const [OLD, NEW] = [counts('old', 700), counts('new', 300)];
const bad = scratchFile('bad.txt', 'stop!\n');

const run = (input, out, options = {}) => runJob(wordCount(), input, options, out);
const used = async () => (await run(first)).out;
const filesIn = (out) => treeOf(out).filter((path) => statSync(join(out, path)).isFile());
const resultsIn = (out) =>
  filesIn(out).flatMap((path) =>
    path.startsWith('.winnower') ? [] : [[path, readFileSync(join(out, path), 'latin1')]],
  );

/** A process that is killed changes nothing more, and cannot clean up. A full disk still renames and deletes. */
const FAULTS = { kill: { fails: /./, code: 'EIO' }, 'full disk': { fails: /open|mkdir/, code: 'ENOSPC' } };

/** Runs until the disk has taken some changes, and returns how many it was asked for. */
async function cutShort(input, out, changes, fault = 'kill') {
  Object.assign(disk, { left: changes, ...FAULTS[fault] });
  await run(input, out).catch(() => {});
  const asked = changes - disk.left;
  disk.left = Infinity;
  // The lock of a killed process lapses, but this one lives on.
  for (const name of readdirSync(join(out, '.winnower')))
    if (name.includes('lock-')) rmSync(join(out, '.winnower', name));
  return asked;
}

/** A folder whose swap was cut short when a part of the old results had gone. */
async function halfSwapped() {
  for (let changes = await cutShort(second, await used(), 1e6); ; changes -= 4) {
    const out = await used();
    await cutShort(second, out, changes);
    if (!existsSync(join(out, 'summary.json'))) return out;
  }
}

it('keeps finished results when the next run meets bad input', async () => {
  const out = await used();
  const before = resultsIn(out);
  await expect(run(bad, out)).rejects.toMatchObject({ name: 'InputError' });
  expect(resultsIn(out)).toEqual(before);
});

it('keeps finished results when the next input is an empty file, which the job would accept', async () => {
  const [out, empty] = [await used(), scratchFile('empty.txt', '')];
  const before = resultsIn(out);
  await expect(run(empty, out)).rejects.toThrow('empty.txt is empty, and would replace the results');
  expect(resultsIn(out)).toEqual(before);
  await run(empty);
});

it('has the old results or the new ones whole, wherever a second run and the command after it are cut short', async () => {
  const all = await cutShort(second, await used(), 1e6);
  const clean = resultsIn((await run(second)).out).map(([path]) => path);
  const seen = new Set();
  // The swap is the last third of a run.
  const point = fc.oneof(
    fc.nat(all),
    fc.nat(Math.floor(all / 3)).map((before) => all - before),
  );
  const property = fc.asyncProperty(
    point,
    fc.nat(40),
    fc.constantFrom(...Object.keys(FAULTS)),
    async (at, again, fault) => {
      const out = await used();
      await cutShort(second, out, at, fault);
      const finished = existsSync(join(out, 'summary.json'));
      const expectWhole = async () => {
        const isNew = JSON.parse(readFileSync(join(out, 'summary.json'))).inputs[0].location === second;
        expect(await countsIn(out)).toEqual(isNew ? NEW : OLD);
        return isNew ? 'new' : 'old';
      };
      seen.add(finished ? await expectWhole() : 'swapping');
      await cutShort(bad, out, again);
      await expect(run(bad, out)).rejects.toThrow('no shouting');
      expect(await expectWhole()).toMatch(finished ? /./ : 'new');

      await run(second, out);
      expect(await countsIn(out)).toEqual(NEW);
      expect(filesIn(out).filter((path) => !/^\.winnower\/(claims|run\.json)/.test(path))).toEqual(clean);
    },
  );
  await fc.assert(property, { numRuns: 50 });
  expect([...seen].sort()).toEqual(['new', 'old', 'swapping']);
});

it('finishes the swap of a process that was killed in it, even for a command that is refused', async () => {
  const [words, out] = [await buildWordCommand(), await used()];
  const assassin = scratchFile(
    'kill.mjs',
    `import fs from 'node:fs/promises';
     import { syncBuiltinESMExports } from 'node:module';
     const { rename } = fs;
     fs.rename = (from, to) => to.endsWith('${join(out, 'report.html')}') ? process.kill(process.pid, 'SIGKILL') : rename(from, to);
     syncBuiltinESMExports();`,
  );
  expect((await words([second, '--out', out], { NODE_OPTIONS: `--import ${assassin}` })).status).toBe(
    'SIGKILL',
  );
  expect(existsSync(join(out, 'summary.json'))).toBe(false);
  expect((await words(['no-such-file', '--out', out])).status).toBe(2);
  expect(await countsIn(out)).toEqual(NEW);
  expect(existsSync(join(out, 'summary.json'))).toBe(true);
});

it('runs no task again when only the swap was left', async () => {
  const out = await halfSwapped();
  const { summary } = await runJob(
    wordCount(() => expect.fail('a task ran')),
    second,
    {},
    out,
  );
  expect(summary.counts.words).toBe(300);
  expect(await countsIn(out)).toEqual(NEW);
});

it('finishes the swap in a folder that it reads from', async () => {
  const out = await halfSwapped();
  await run(join(out, 'report.html'));
  expect(existsSync(join(out, 'summary.json'))).toBe(true);
  expect(await countsIn(out)).toEqual(NEW);
});

it('keeps both sets of results while a file of the user is in the way of the new', async () => {
  const out = await used();
  writeFileSync(join(out, 'words/part-00000.csv'), 'mine');
  const before = resultsIn(out);
  await expect(run(second, out, { format: 'csv' })).rejects.toThrow('part-00000.csv is in the way');
  expect(resultsIn(out)).toEqual(before);
  rmSync(join(out, 'words/part-00000.csv'));
  await runJob(
    wordCount(() => expect.fail('a task ran')),
    second,
    { format: 'csv' },
    out,
  );
  expect(await countsIn(out)).toEqual(NEW);
});

it('starts afresh when the summary of a finished run was deleted', async () => {
  const out = await used();
  await run(first, out);
  rmSync(join(out, 'summary.json'));
  await run(first, out);
  expect(await countsIn(out)).toEqual(OLD);
});

function linked(target) {
  const link = join(scratch(), 'latest');
  symlinkSync(target, link);
  return link;
}

it.each([
  ['by its own path', (out) => [join(out, 'report.html'), out]],
  ['through a link to the folder', (out) => [join(linked(out), 'report.html'), out]],
  ['as a folder, through a link', (out) => [linked(out), out]],
  ['through a link to the file', (out) => [linked(join(out, 'report.html')), out]],
  ['when --out is the link', (out) => [join(out, 'report.html'), linked(out)]],
  ["in Winnower's own corner", (out) => [join(linked(out), '.winnower/run.json'), out]],
])('refuses a run that reads a result %s, and touches nothing', async (_, arrange) => {
  const out = await used();
  const before = resultsIn(out);
  await expect(run(...arrange(out))).rejects.toMatchObject({
    name: 'UsageError',
    message: expect.stringContaining('would replace it'),
  });
  expect(resultsIn(out)).toEqual(before);
});

it("reads the user's own file in --out, and a hard link to a result", async () => {
  const out = await used();
  const backup = join(scratch(), 'report.html');
  linkSync(join(out, 'report.html'), backup);
  writeFileSync(join(out, 'mine.txt'), 'mine');
  await run([backup, join(out, 'mine.txt')], out);
  expect(await countsIn(out)).toEqual(['<p>Counted.</p> 1', 'mine 1']);
});

/** What the first release's `rdf` left of made-up statements, with the report cut to its first line. */
function releasedFolder(name) {
  const out = scratch();
  for (const [path, contents] of Object.entries(
    JSON.parse(readFileSync(`test/fixtures/folders-v1/${name}.json`)),
  )) {
    mkdirSync(dirname(join(out, path)), { recursive: true });
    writeFileSync(join(out, path), contents);
  }
  return out;
}

it('keeps the results that the first release finished until it has new ones', async () => {
  const out = releasedFolder('finished');
  const before = resultsIn(out);
  await expect(run(bad, out)).rejects.toThrow('no shouting');
  expect(resultsIn(out)).toEqual(before);
  await run(second, out);
  expect(readdirSync(out).sort()).toEqual(['.winnower', 'report.html', 'summary.json', 'words']);
  expect(await countsIn(out)).toEqual(NEW);
});

it('clears away a run that the first release left unfinished', async () => {
  const out = releasedFolder('unfinished');
  await run(second, out);
  expect(treeOf(out)).toEqual(treeOf((await run(second)).out));
});

it('leaves a folder of a later release alone', async () => {
  const out = await used();
  writeFileSync(join(out, '.winnower/run.json'), '{"version":2}');
  await expect(run(second, out)).rejects.toThrow('a later release');
  expect(await countsIn(out)).toEqual(OLD);
});
