import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { expect, it, onTestFinished } from 'vitest';
import { dumpOf, entity } from '../functions/rdf/entities.ts';
import { scratch, scratchFile } from '../support/files.ts';
import { COMMAND } from '../support/runs.ts';

const LINES = Array.from({ length: 200 }, (_, i) => `<a:s> <a:p> "=${i}" .\n`).join('');

/** `left` is what the command leaves in its working folder, which is also its temporary one. */
function piped(input, ...args) {
  const cwd = scratch();
  const env = { ...process.env, TMPDIR: cwd };
  const ended = spawnSync(process.execPath, [COMMAND, args[0], '--workers', '1', ...args.slice(1)], {
    input,
    cwd,
    env,
    encoding: 'utf8',
    maxBuffer: 1 << 24,
  });
  return { ...ended, cwd, left: readdirSync(cwd) };
}

it('reads packed standard input, writes only the statements to standard output, and leaves nothing behind', () => {
  const { status, stdout, left } = piped(
    gzipSync(LINES),
    'rdf',
    '-',
    '--out',
    '-',
    '--partition-size',
    '1KB',
  );
  expect({ status, stdout, left }).toEqual({ status: 0, stdout: LINES, left: [] });
});

it('writes while its input is still open, keeps no copy of it, and ends quietly when its reader does', async () => {
  const temporary = scratch();
  const child = spawn(process.execPath, [COMMAND, 'rdf', '-', '--out', '-'], {
    env: { ...process.env, TMPDIR: temporary },
  });
  onTestFinished(() => child.kill());
  child.stdin.on('error', () => {}).write(LINES.repeat(500));
  const [first] = await once(child.stdout, 'data');
  expect(String(first).slice(0, LINES.length)).toBe(LINES);
  const [copy] = readdirSync(temporary, { recursive: true }).filter((path) => path.includes('/'));
  expect(readFileSync(join(temporary, copy)).length).toBeLessThan(LINES.length * 150);
  child.stdout.destroy();
  expect(await once(child, 'exit')).toEqual([0, null]);
  expect(readdirSync(temporary)).toEqual([]);
});

const DUMP = dumpOf(
  Array.from({ length: 3000 }, (_, i) => entity(`Q${i + 1}`, { P31: [`Q${(i % 3) + 1}`] })),
);
const TURTLE = `@prefix e: <http://e/> .\n${'e:s e:p [ e:q "long enough to pass the start that is copied" ] .\n'.repeat(5000)}`;

it.each([
  ['a dump as JSON', DUMP, ['--where', 'P31=Q2', '--format', 'json'], 1000],
  ['a packed dump', gzipSync(DUMP, { level: 0 }), ['--predicates', 'P31'], 3000],
  ['Turtle', TURTLE, [], 10_000],
])('gives for %s as it flows what the stages give', (_, input, flags, lines) => {
  const [flowing, staged] = ['1', '2'].map((workers) =>
    piped(input, 'rdf', '-', '--out', '-', ...flags, '--workers', workers),
  );
  expect([flowing, staged].map(({ stderr }) => stderr.includes('convert: '))).toEqual([false, true]);
  expect(flowing.stdout.split('\n')).toHaveLength(lines + 1);
  expect(flowing.stdout).toBe(staged.stdout);
});

it('names a broken entity of a pipe with its line, and notices a pipe that is cut', () => {
  const lines = DUMP.split('\n').slice(0, 2901);
  const input = `${lines.with(2500, lines[2500].replace(':', ';')).join('\n')}\n`;
  const args = ['rdf', '-', '--out', '-', '--format', 'json'];
  expect(piped(input, ...args)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/^winnower: standard input, byte [\d,]+: on line 2,501, /),
  });
  const { status, stdout, stderr } = piped(input, ...args, '--skip-bad');
  expect([status, stdout.split('\n').length - 1]).toEqual([0, 2899]);
  expect(stderr).toContain(
    `skipped: standard input, byte ${input.length.toLocaleString('en')}: the closing "]" is missing`,
  );
});

it('writes the one file that --out names, in the format of its ending, with skipped records beside it', () => {
  const input = scratchFile('a.nq', `${LINES}oops\n<a:s> <a:p> <a:o> <a:g> .\n`);
  const { cwd, left, stderr } = piped(
    '',
    'rdf',
    input,
    '--out',
    'graph.nt.gz',
    '--partition-size',
    '1KB',
    '--skip-bad',
  );
  expect(left).toEqual(['graph.nt.gz', 'graph.nt.gz.skipped.jsonl']);
  expect(String(gunzipSync(readFileSync(join(cwd, left[0]))))).toBe(`${LINES}<a:s> <a:p> <a:o> .\n`);
  expect(stderr).toContain('N-Triples has no graphs');
});

it('gives CSV one header, and its cells no apostrophe under --raw-csv', () => {
  const objects = (...flags) =>
    piped(LINES, 'rdf', '-', '--out', '-', '--format', 'csv', '--partition-size', '1KB', ...flags)
      .stdout.trim()
      .split('\n')
      .map((line) => line.split(',')[2]);
  expect(objects('--raw-csv')).toEqual(['object', ...Array.from({ length: 200 }, (_, i) => `=${i}`)]);
  expect(objects()[1]).toBe("'=0");
});

it.each([
  [['rdf', '-', '--out', 'graph.nt', '--no-literals'], /^winnower: standard input, byte 3,\d+: expected/m],
  [['rdf', '-', '--out', 'graph.nt', '--format', 'csv'], /is a file of the format nt/],
  [['rdf', '-', '--out', 'graph.nt.bz2'], /gzip only/],
  [['links', '-', '--out', '-'], /must name a folder/],
])('ends %j with status 2 and writes nothing', (args, message) => {
  const { status, stdout, stderr, left } = piped(`${LINES.slice(0, 3490)}\noops\n`, ...args);
  expect({ status, stdout, left }).toEqual({ status: 2, stdout: '', left: [] });
  expect(stderr).toMatch(message);
});
