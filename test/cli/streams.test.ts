import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { scratch, scratchFile } from '../support/files.ts';
import { COMMAND } from '../support/runs.ts';

const LINES = Array.from({ length: 200 }, (_, i) => `<a:s> <a:p> "=${i}" .\n`).join('');

/** `left` is what the command leaves in its working folder, which is also its temporary one. */
function piped(input, ...args) {
  const cwd = scratch();
  const env = { ...process.env, TMPDIR: cwd };
  const ended = spawnSync(process.execPath, [COMMAND, ...args, '--workers', '1'], {
    input,
    cwd,
    env,
    encoding: 'utf8',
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
