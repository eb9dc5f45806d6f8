import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { rules } from '../../../functions/rules/job.ts';
import { simulate } from '../../../functions/rules/simulate.ts';
import { describeWithBrowser, openPage } from '../../support/browser.ts';
import { scratch, scratchFile } from '../../support/files.ts';
import { readTable, runJob, winnower } from '../../support/runs.ts';

const rulesIn = (out) => readFileSync(join(out, 'rules.tsv'), 'utf8');
const pairs = [
  ['a', 'b'],
  ['b', 'a'],
  ['c', 'd'],
  ['d', 'c'],
  ['e', 'f'],
];
const lines = (form) => pairs.map(([subject, object]) => form(subject, object)).join('');
const mine = (name, text, options) => runJob(rules, scratchFile(name, text), { minHeadSize: 1, ...options });
const iri = (name) => `<http://x.example/${name}>`;

it.each([
  ['tabs', 'f.tsv', lines((s, o) => `${s}\tknows\t${o}\n`), 'knows'],
  [
    'a header, CRLF, blank lines and repeats',
    'f.txt',
    `\ufeffSubject\tPredicate\tObject\r\n${lines((s, o) => `${s}\tknows\t${o}\r\n\r\n`).repeat(2)}`,
    'knows',
  ],
  ['a dot after a bare name', 'f.tsv', lines((s, o) => `${s}\tknows\t${o}.\n`), 'knows'],
  [
    'its columns in another order, and one more',
    'f.tsv',
    `Tail\tscore\tHead\tRelation\n${lines((s, o) => `${o}\t1\t${s}\tknows\n`)}`,
    'knows',
  ],
  [
    "R's quotes and row names",
    'f.tsv',
    `"subject"\t"predicate"\t"object"\n${lines((s, o) => `"${s}1"\t"${s}\t\\"x"\t"knows"\t"${o}\t""x"\n`)}`,
    'knows',
  ],
  [
    'quotes on some lines',
    'f.tsv',
    lines((s, o) => (s === 'a' ? `"${s}"\t"knows"\t"${o}"\n` : `${s}\tknows\t${o}\n`)),
    'knows',
  ],
  ["pandas' index", 'f.tsv', `\thead\trelation\ttail\n${lines((s, o) => `0\t${s}\tknows\t${o}\n`)}`, 'knows'],
  [
    "YAGO's fact ids, not on every line",
    'f.tsv',
    lines((s, o) => `${s === 'c' ? '' : `<id_${s}>`}\t<${s}>\t<knows>\t<${o}>\t\n`),
    '<knows>',
  ],
  ['numbered lines', 'f.tsv', lines((s, o) => `${s.charCodeAt(0)}\t${s}\tknows\t${o}\n`), 'knows'],
  ['semicolons', 'f.txt', `source;target;relation\n${lines((s, o) => `${s};"${o}";knows\n`)}`, 'knows'],
  ['commas and no header', 'f.csv', lines((s, o) => `${s},knows,${o}\n`), 'knows'],
  ["YAGO's form", 'f.tsv', lines((s, o) => `<${s}>\t<knows>\t<${o}> .\n`), '<knows>'],
  ['N-Triples with tabs', 'f', lines((s, o) => `_:${s}\t${iri('knows')}\t_:${o}\t.\n`), iri('knows')],
  [
    'Turtle',
    'f.ttl',
    `@prefix : ${iri('')} .\n${lines((s, o) => `:${s}\t:knows\t:${o} ; a :Person .\n`)}`,
    iri('knows'),
  ],
])('reads facts written with %s', async (_form, name, text, knows) => {
  const { out, summary } = await mine(name, text);
  expect(summary.counts).toMatchObject({ facts: 5, rules: 1, predictions: 1 });
  expect(rulesIn(out).split('\n')[1]).toBe(
    `?b  ${knows}  ?a   => ?a  ${knows}  ?b\t0.800000\t0.800000\t1.000000\t4\t5\t4\t-1`,
  );
});

it('leaves schema statements out and says so, unless asked for them', async () => {
  const text = lines((s, o) => `${s}\tknows\t${o}\n${s}\trdf:type\tPerson\n${s}\tlikes\t${o}\n`);
  const { summary } = await mine('f.tsv', text, { exclude: ['likes'] });
  expect(summary.counts.facts).toBe(5);
  expect(summary.warnings).toEqual([expect.stringContaining('Left out 5 statements')]);
  expect((await mine('f.tsv', text, { schema: true })).summary.counts.facts).toBe(15);
});

it('keeps facts that look like a header or like RDF', async () => {
  const text = `s\tp\to\n${iri('a')}\t${iri('name')}\tAcme Inc.\n`;
  expect((await mine('f.tsv', text)).summary.counts).toMatchObject({ facts: 2, entities: 4 });
});

it('reads a lone held-out line in the form of the input, and warns of held-out facts that are mined or unknown', async () => {
  const text = lines((s, o) => `${s}\tknows\t${o}.\n`);
  const lone = await mine('f.tsv', text, { test: scratchFile('t.tsv', 'f\tknows\te.\n') });
  expect(lone.summary).toMatchObject({ metrics: { hitsAt1: 1 }, warnings: [] });
  const { summary } = await mine('f.tsv', text, { test: scratchFile('t.tsv', 'a\tknows\tb\na\tknows\tz\n') });
  expect(summary.warnings).toEqual([
    expect.stringContaining('flatters'),
    expect.stringContaining('counts as a miss'),
  ]);
  expect(summary.counts.entities).toBe(6);
});

it('names a broken line, and keeps the rest with skipBad', async () => {
  const text = `${lines((s, o) => `${s}\tknows\t${o}\n`)}g\tknows\n`;
  await expect(mine('f.tsv', text)).rejects.toThrow(/f\.tsv, byte 50: the line .* has 2 columns/);
  expect((await mine('f.tsv', text, { skipBad: true })).summary.counts).toMatchObject({
    facts: 5,
    skipped: 1,
  });
});

it.each([
  [{ heads: ['loves'] }, 'The input has no relation "loves". It has "knows".'],
  [{ memory: '1MB' }, /5 facts needs about 150 MB of memory/],
])('refuses %j before mining', async (options, message) => {
  await expect(
    mine(
      'f.tsv',
      lines((s, o) => `${s}\tknows\t${o}\n`),
      options,
    ),
  ).rejects.toThrow(message);
});

it('gives the same rules, predictions and ranks for any number of workers and partition size', async () => {
  const { inputs, options } = await simulate({ folder: scratch(), size: 12_000, seed: 1 });
  const one = await runJob(rules, inputs, options);
  const out = scratch();
  const flags = ['--test', options.test, '--workers', '3', '--partition-size', '30KB', '--json'];
  const many = JSON.parse((await winnower(['rules', ...inputs, '--out', out, ...flags])).stdout);
  expect(many.stages.find(({ name }) => name === 'search').tasks).toBeGreaterThan(
    one.summary.counts.relations,
  );
  expect(rulesIn(out)).toContain('?b  <isMarriedTo>  ?a   => ?a  <isMarriedTo>  ?b');
  expect(rulesIn(out)).toBe(rulesIn(one.out));
  expect(many.metrics).toEqual(one.summary.metrics);
  const rowsOf = async (folder) => (await readTable(folder, 'predictions')).map(Object.values).join('\n');
  expect(await rowsOf(out)).toBe(await rowsOf(one.out));
});

describeWithBrowser('the report', () => {
  it('lists each rule with an example, filters them, and shows markup in a name as text', async () => {
    const { out } = await mine(
      'f.tsv',
      lines((s, o) => `${s}\tknows\t${o}\n${s}\tis<img/src=x>\t${o}\n`),
    );
    const { page, errors, requests } = await openPage(join(out, 'report.html'));
    await page.locator('#rules').getByLabel('Head').selectOption('knows');
    const rows = await page.locator('#rules td[data-label=Rule]').allTextContents();
    expect(rows).toContain('is<img/src=x>(a, b) ⇒ knows(a, b)'.repeat(2));
    expect(rows.filter((row) => row.includes('⇒ is'))).toEqual([]);
    expect({ errors, requests }).toEqual({ errors: [], requests: [] });
  });

  it('lists the likeliest predictions with their evidence, finds them, and says where the rest are', async () => {
    const facts = Array.from(
      { length: 150 },
      (_, i) => `p${i}\tbornIn\tt${i}\n${i < 120 ? `p${i}\tlivesIn\tt${i}\n` : ''}`,
    );
    const { page } = await openPage(join((await mine('f.tsv', facts.join(''))).out, 'report.html'));
    expect(await page.locator('#predictions .cut').innerText()).toMatch(
      /^These are the 20 .* of 30\. The rest are in predictions\/\.$/,
    );
    await page.locator('#predictions').getByLabel('Search').fill('"livesIn(p125, t125)"');
    await expect
      .poll(() => page.locator('#predictions td[data-label=Fact]').allInnerTexts())
      .toEqual(['livesIn(p125, t125)\nbornIn(p125, t125)']);
  });
});
