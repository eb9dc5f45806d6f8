import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { rdf } from '../../../functions/rdf/job.ts';
import { RDF, rdfXml } from '../../shared/formats/rdf/documents.ts';
import { graphOf } from '../../shared/formats/rdf/graphs.ts';
import { describeWithBrowser, openPage } from '../../support/browser.ts';
import { scratch, scratchFile } from '../../support/files.ts';
import { readTable, runJob, winnower } from '../../support/runs.ts';
import { convert, linesOf, parseSequentially } from './conversions.ts';

const XSD = 'http://www.w3.org/2001/XMLSchema#';
const QUADS = `<a:s> <${RDF}type> <a:Book> .
_:b <a:p> "two\\nlines"@EN <a:g> .
<a:s> <a:p> "1"^^<${XSD}integer> _:b .
<a:s> <a:p> "" .
<a:s> <a:p> _:b .
`;

describe('winnower rdf', () => {
  it.each(['a.nt', 'a.ttl'])('percent-encodes the slips in the IRIs of %s, and says so', async (name) => {
    const { lines, summary } = await convert(
      scratchFile(name, '<http://e/"Old"_Bridge> <http://e/a|b^c`> "x"^^<http://e/New York> .\n'),
    );
    expect(lines).toEqual([
      '<http://e/%22Old%22_Bridge> <http://e/a%7Cb%5Ec%60> "x"^^<http://e/New%20York> .',
    ]);
    expect(summary.warnings).toEqual([expect.stringContaining('percent-encoded')]);
  });

  it('percent-encodes braces and a stray backslash in N-Triples', async () => {
    const { lines } = await convert(
      scratchFile('a.nt', '<http://e/{a}> <http://e/p> <http://e/AC\\DC\\u0041> .\n'),
    );
    expect(lines).toEqual(['<http://e/%7Ba%7D> <http://e/p> <http://e/AC%5CDCA> .']);
  });

  it('writes a table when a format is given', async () => {
    const { out } = await runJob(rdf, scratchFile('a.nq', QUADS), { format: 'parquet' });
    const rows = await readTable(out, 'quads');
    expect(Object.keys(rows[0]).join()).toBe('subject,predicate,object,object_kind,datatype,language,graph');
    expect(rows.map(Object.values)).toEqual([
      ['a:s', `${RDF}type`, 'a:Book', 'iri', null, null, null],
      ['_:f0_b', 'a:p', 'two\nlines', 'literal', `${RDF}langString`, 'en', 'a:g'],
      ['a:s', 'a:p', '1', 'literal', `${XSD}integer`, null, '_:f0_b'],
      ['a:s', 'a:p', '', 'literal', `${XSD}string`, null, null],
      ['a:s', 'a:p', '_:f0_b', 'blank', null, null, null],
    ]);
  });

  it('drops repeats across files and spellings, and keeps the blank nodes of two files apart', async () => {
    const inputs = [
      scratchFile('a.nt', `<a:s> <a:p> "\\u0041"^^<${XSD}string> .\n_:b <a:p> "x" .\n_:b <a:p> "x" .\n`),
      scratchFile('b.ttl', `<a:s> <a:p> 'A' .\n_:b <a:p> "x" .\n`),
    ];
    const { lines, summary } = await convert(inputs, { distinct: true });
    expect(lines.sort()).toEqual(['<a:s> <a:p> "A" .', '_:f0_b <a:p> "x" .', '_:f1_b <a:p> "x" .']);
    expect(summary.counts).toMatchObject({ quads: 3, duplicates: 2 });
  });

  it('counts exactly when a task meets more graphs than it holds at once', async () => {
    const text = Array.from(
      { length: 70_000 },
      (_, i) => `<a:s> <a:p> "v"@l${'abc'[i % 3]} <a:g${i % 60_000}> .\n`,
    ).join('');
    const { summary } = await runJob(rdf, scratchFile('a.nq', text));
    expect(summary.counts).toEqual({
      quads: 70_000,
      predicates: 1,
      classes: 0,
      graphs: 60_000,
      languages: 3,
    });
  });

  it('finds an rdf:ID that is declared again in another partition, and allows it in another file', async () => {
    const once = '<e:a rdf:ID="twice"/>';
    const path = scratchFile('a.rdf', rdfXml(`${once}${'<e:a/>'.repeat(500)}${once}`));
    await expect(convert(path, { partitionSize: 1024 })).rejects.toThrow(
      /a\.rdf, near byte 3,1\d\d: the rdf:ID "twice"/,
    );
    expect((await convert(path, { skipBad: true })).summary.counts).toMatchObject({ quads: 502, skipped: 1 });
    expect(
      (await convert([scratchFile('b.rdf', rdfXml(once)), scratchFile('c.rdf', rdfXml(once))])).lines,
    ).toHaveLength(2);
  });

  it("resolves against the file's own address unless --base is given", async () => {
    const path = scratchFile('my data.ttl.gz', gzipSync('<#s> <a:p> 1 .'));
    const address = pathToFileURL(path).href.replace('.gz', '');
    expect(linesOf((await runJob(rdf, path)).out)).toEqual([`<${address}#s> <a:p> "1"^^<${XSD}integer> .`]);
    await expect(runJob(rdf, path, { base: 'data/' })).rejects.toThrow('--base: expected an absolute IRI');
  });

  it('writes an empty part and a warning for an empty file', async () => {
    const { out, summary } = await convert(scratchFile('a.nt', ''));
    expect(readFileSync(join(out, 'quads/part-00000.nq'), 'utf8')).toBe('');
    expect(summary.warnings).toEqual([expect.stringContaining('a.nt has no statements')]);
  });

  it('lists a broken line with its offset, or ends with status 2 and one line that names it', async () => {
    const good = '<a:s> <a:p> <a:o> .\n'.repeat(200);
    const path = scratchFile('a.nt', `${good}<a:s> oops\n${good}`);
    const { lines, skipped } = await convert(path, { partitionSize: 1024, skipBad: true });
    expect([lines.length, skipped]).toEqual([
      400,
      [{ file: path, offset: 4000, reason: expect.stringContaining('"oops"') }],
    ]);
    const { status, stderr } = await winnower(['rdf', path, '--out', scratch(), '--workers', '1']);
    expect(status).toBe(2);
    expect(stderr).toContain('a.nt, byte 4,000: expected an IRI as the predicate, and found "oops".');
  });

  it('gives the same graph from bzip2 cut at its blocks, and the same lines from gzip', async () => {
    const { inputs } = await rdf.simulate({ folder: scratch(), size: 10_000, seed: 1 });
    const text = readFileSync(inputs[0]);
    const { lines } = await convert(inputs[0]);
    expect(lines).toHaveLength((await parseSequentially(text.toString())).length);
    expect((await convert(scratchFile('a.gz', gzipSync(text)))).lines).toEqual(lines);
    const packed = scratchFile('a.bz2', execFileSync('bzip2', ['-1'], { input: text }));
    const [whole, cut] = [await convert(packed), await convert(packed, { partitionSize: 2048 })];
    expect(cut.lines).toEqual(whole.lines);
    expect(graphOf(cut.lines)).toEqual(graphOf(lines));
  });

  it('has a demo of about the size asked for', async () => {
    const { stdout } = await winnower([
      'demo',
      'rdf',
      '--size',
      '2800',
      '--workers',
      '1',
      '--out',
      scratch(),
      '--json',
    ]);
    expect(JSON.parse(stdout).counts).toMatchObject({
      quads: expect.closeTo(2800, -2),
      graphs: 4,
      languages: 5,
    });
  });
});

describeWithBrowser('the report of winnower rdf', () => {
  it('shows counts by predicate, class, graph and language, with the input as text', async () => {
    const { out } = await convert(scratchFile('a.nq', `${QUADS}<a:s> <${RDF}type> "<img src=x>" .\n`));
    const { page, errors, requests } = await openPage(join(out, 'report.html'));
    const rowsOf = async (id) =>
      (await page.locator(`#${id} tbody tr`).allInnerTexts()).map((row) =>
        row
          .trim()
          .split(/\s*\t\s*/)
          .slice(0, 2),
      );
    expect(await rowsOf('predicates')).toEqual([
      ['a:p', '4'],
      [`rdf:type\n${RDF}type`, '2'],
    ]);
    expect(await rowsOf('classes')).toEqual([
      ['"<img src=x>"', '1'],
      ['a:Book', '1'],
    ]);
    expect(await rowsOf('graphs')).toEqual([
      ['a:g', '1'],
      ['_:f0_b', '1'],
    ]);
    expect(await rowsOf('languages')).toEqual([['en', '1']]);
    expect([errors, requests]).toEqual([[], []]);
  });

  it('finds a prefixed name, and says what a list leaves out', async () => {
    const lines = Array.from(
      { length: 250 },
      (_, i) => `<a:s> <http://www.wikidata.org/prop/direct/P${i + 1}> <a:o> .\n`,
    );
    const { page } = await openPage(
      join((await convert(scratchFile('a.nt', lines.join('')))).out, 'report.html'),
    );
    expect(await page.locator('#predicates .cut').innerText()).toBe(
      'These are the 200 commonest predicates of 250. The rest are in quads/.',
    );
    await page.locator('#predicates').getByLabel('Search').fill('wdt:P123');
    await expect.poll(() => page.locator('#predicates tbody tr').count()).toBe(1);
  });
});
