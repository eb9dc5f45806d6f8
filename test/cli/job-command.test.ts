import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { dumpXml } from '../shared/formats/mediawiki/dumps.ts';
import { scratch, scratchFile } from '../support/files.ts';
import { readTable, winnower } from '../support/runs.ts';

const good = dumpXml({ Q1: [1, 2, 3].map((id) => ({ id, text: `{"labels":[],"n":${id}}` })) });

it('prints summary.json and nothing else on standard output with --json', async () => {
  const out = scratch();
  const { status, stdout, stderr } = await winnower([
    'wikidata',
    scratchFile('d.xml', good),
    '--out',
    out,
    '--json',
  ]);
  expect(status).toBe(0);
  expect(stdout).toBe(readFileSync(join(out, 'summary.json'), 'utf8'));
  expect(Object.keys(JSON.parse(stdout))).toEqual([
    'job',
    'formatVersion',
    'options',
    'inputs',
    'seconds',
    'stages',
    'counts',
    'metrics',
    'warnings',
  ]);
  expect(stderr).toMatch(/^extract: 100%/);
});

it.each([
  ['is no dump', '<html>', /d\.xml, byte 0: not a MediaWiki XML dump/],
  ['is cut short', good.slice(0, -60), /d\.xml, byte \d+: revision 3 is cut short/],
  [
    'holds broken JSON',
    good.replace('"n":2}', '"n":\u001b[2J'),
    /d\.xml, byte \d+: revision 2 holds broken JSON/,
  ],
])('ends with status 2, one line and no summary when a file %s', async (_what, text, message) => {
  const out = scratch();
  const { status, stderr } = await winnower(['wikidata', scratchFile('d.xml', text), '--out', out]);
  expect(status).toBe(2);
  expect(stderr.trim().split('\n').at(-1)).toMatch(message);
  expect(stderr).not.toContain('\u001b');
  expect(existsSync(join(out, 'summary.json'))).toBe(false);
});

it('keeps all that can be read with --skip-bad', async () => {
  const [out, file] = [scratch(), scratchFile('d.xml', good.replace('"n":2}', '"n":'))];
  await winnower(['wikidata', file, '--out', out, '--skip-bad', '--format', 'csv']);
  expect((await readTable(out, 'revisions')).map((row) => row.revision_id)).toEqual(['1', '3']);
  expect(JSON.parse(readFileSync(join(out, 'skipped.jsonl'), 'utf8'))).toEqual({
    file,
    offset: good.lastIndexOf('<revision>', good.indexOf('<id>2<')),
    reason: expect.stringContaining('broken JSON'),
  });
});

it.each([
  [['--workers', 'many'], '--workers: expected number'],
  [['--partition-size', '10B'], '--partition-size: expected a size of 1KB or more'],
  [['--classifier', 'forest,oracle'], '--classifier: expected one of'],
  [['--test-from', '1.5.2016'], '--test-from: expected a date'],
  [['--truth', 'absent.csv'], 'absent.csv'],
  [['--colour'], "unknown option '--colour'"],
])('refuses %j with status 2', async (flags, message) => {
  const { status, stderr } = await winnower([
    'wikidata',
    scratchFile('d.xml', good),
    '--out',
    scratch(),
    ...flags,
  ]);
  expect({ status, stderr }).toEqual({ status: 2, stderr: expect.stringContaining(message) });
});

it('simulates an input for the demo, says so, and names the report', async () => {
  const out = scratch();
  const { status, stdout, stderr } = await winnower(['demo', 'wikidata', '--size', '1500', '--out', out]);
  expect(status).toBe(0);
  expect(stderr).toContain('simulated data');
  expect(stdout).toContain('revisions 1,500');
  expect(stdout).toContain(`Report: ${join(out, 'report.html')}`);
});

it('grows a forest with ml-random-forest from the built command', async () => {
  const demo = await winnower(['demo', 'wikidata', '--size', '300', '--out', scratch(), '--json']);
  const [{ location }] = JSON.parse(demo.stdout).inputs;
  const out = scratch();
  const { status, stderr } = await winnower([
    'wikidata',
    location,
    '--engine',
    'ml-random-forest',
    '--out',
    out,
  ]);
  expect(status, stderr).toBe(0);
  expect(JSON.parse(readFileSync(join(out, 'model.json'), 'utf8')).job).toBe('wikidata');
});
