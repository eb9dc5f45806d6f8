import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { rdf } from '../../../functions/rdf/job.ts';
import { rules } from '../../../functions/rules/job.ts';
import { Random } from '../../../shared/base/random.ts';
import { dataFile, describeWithData, scratch, scratchFile, unpacked } from '../../support/files.ts';
import { readTable, runJob, winnower } from '../../support/runs.ts';
import { claim, dumpOf, entity, sitelinks, terms } from '../rdf/entities.ts';

const tsv = (facts) =>
  scratchFile('facts.tsv', facts.map((fact) => `${fact.replaceAll(' ', '\t')}\n`).join(''));
const textOf = (out, name = 'rules.tsv') => readFileSync(join(out, name), 'utf8');
const rowsOf = (out, name) =>
  textOf(out, name)
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => line.split('\t'));
const saved = (...lines) => scratchFile('saved.tsv', `${lines.join('\n')}\n`);
const rule = (text, support) => `${text}\t0.5\t0.5\t0.5\t${support}\t100\t100\t?a`;

describe('saved rules', () => {
  const facts = ['A p B', 'A p C', 'A p D', 'A q C', 'A s D', 'A t D', 'A t E'];
  const lines = Object.entries({ p: 60, q: 50, s: 45, t: 45 }).map(([body, support]) =>
    rule(`?a  ${body}  ?b   => ?a  r  ?b`, support),
  );
  const ranks = async (out) =>
    (await readTable(out, 'predictions')).map(
      (row) => `${row.object} ${row.rank} ${row.rules} ${row.score.toFixed(3)}`,
    );

  it('rank answers by their best rule, and break ties by the next', async () => {
    const { out, summary } = await runJob(rules, tsv(facts), { apply: saved(...lines) });
    expect(await ranks(out)).toEqual(['C 1 2 0.600', 'D 2 3 0.600', 'B 3 1 0.600', 'E 4 1 0.450']);
    expect(summary.stages.find(({ name }) => name === 'search').tasks).toBe(0);
  });

  it('are combined as the file says', async () => {
    const header =
      'Rule\tHead Coverage\tStandard Confidence\tPca Confidence\tSupport\tBody Size\tPca Body Size\tFunctional Variable\tRanked By\tDiscount';
    const { out } = await runJob(rules, tsv(facts), {
      apply: saved(header, ...lines.map((line) => `${line}\tpca\t1`)),
    });
    // 1 - 0.4 × 0.55 × 0.55, and 1 - 0.4 × 0.5.
    expect((await ranks(out)).slice(0, 2)).toEqual(['D 1 3 0.879', 'C 2 2 0.800']);
  });

  it("are found among AMIE's messages, with decimal commas, other brackets and no body size", async () => {
    const apply = saved(
      'Using HeadCoverage as pruning metric with minimum threshold 0.01',
      'Rule\tHead Coverage\tStd Confidence\tPCA Confidence\tPositive Examples\tBody size\tPCA Body size\tFunctional variable\r',
      '?f  <q>  ?b  ?f  <s>  ?a   => ?a  <r>  ?b\t0,1\t-∞\t0,75\t3\t-1\t4\t?a\r',
      rule('?a  <t>  <E>   => ?a  <r>  <New York>', 20),
      rule('?a  <gone>  ?b   => ?a  <r>  ?b', 20),
      'Mining done in 0.5 s',
    );
    const { out, summary } = await runJob(rules, tsv(facts), { apply });
    const predictions = await readTable(out, 'predictions');
    expect(predictions.map((row) => [row.subject, row.object, row.confidence])).toEqual([
      ['A', '<New York>', 0.2],
      ['D', 'C', 0.75],
    ]);
    expect(summary.warnings).toEqual([expect.stringContaining('1 of 3 rules cannot fire')]);
  });

  it.each(['\t', ',', ';'])('are read as a spreadsheet saves them, with quotes and %j', async (separator) => {
    const quoted = (line) =>
      line
        .split('\t')
        .map((cell) => `"${cell.replaceAll('"', '""')}"`)
        .join(separator);
    const apply = saved(
      ...['Rule\tSupport\tPca Confidence', '?a  q  ?b   => ?a  r  "x, y; z"\t3\t0,75'].map(quoted),
    );
    const { out } = await runJob(rules, tsv(facts), { apply });
    expect(await readTable(out, 'predictions')).toMatchObject([
      { subject: 'A', object: '"x, y; z"', confidence: 0.75 },
    ]);
  });

  it.each([
    [rule('?a  p   => ?a  r  ?b', 1), /saved\.tsv, byte 0: on line 1, .* is not of the form/],
    [rule('?a  p  ?c   => ?a  r  ?b', 1), /a variable in its head that its body lacks/],
    ['?a  p  ?b   => ?a  r  ?b', /lacks its support/],
    ['A\tp\tB', /has no rule to apply/],
  ])('are refused for %j', (line, message) =>
    expect(runJob(rules, tsv(facts), { apply: saved(line) })).rejects.toThrow(message),
  );
});

describe('validation facts', () => {
  // `far` is three steps of `next`, which no rule of AMIE's default length can say. A club decides its members' sport.
  const random = new Random(1);
  const splits = { train: [], valid: [], test: [] };
  for (let i = 0; i < 150; i++) {
    splits.train.push(`n${i} next n${i + 1}`, `m${i} club c${i % 5}`);
    for (const fact of [`m${i} plays s${i % 5}`, ...(i < 148 ? [`n${i} far n${i + 3}`] : [])])
      splits[random.pick(['train', 'train', 'train', 'valid', 'test'])].push(fact);
  }
  const [train, valid, test] = Object.values(splits).map(tsv);

  it('choose long rules and constants, with true counts, and the saved rules rank the same again', async () => {
    const { out, summary } = await runJob(rules, train, { valid, test });
    const count = (pattern) => String(splits.train.filter((fact) => pattern.test(fact)).length);
    const figures = new Map(rowsOf(out).map((cells) => [cells[0], cells.slice(4, 7)]));
    expect(figures.get('?a  next  ?c  ?c  next  ?d  ?d  next  ?b   => ?a  far  ?b')).toEqual([
      count(/far/),
      '148',
      count(/far/),
    ]);
    const short = await runJob(rules, train, { valid, maxAtoms: 2 });
    for (const cells of rowsOf(short.out)) figures.set(cells[0], cells.slice(4, 7));
    expect(figures.get('?a  club  c1   => ?a  plays  s1')).toEqual([count(/s1/), '30', count(/s1/)]);
    expect(summary.metrics).toMatchObject({ testFacts: splits.test.length, hitsAt1: expect.any(Number) });
    expect(summary.metrics.hitsAt1).toBeGreaterThan(0.95);

    const again = await runJob(rules, train, { apply: join(out, 'rules.tsv') });
    expect(textOf(again.out)).toBe(textOf(out));
    expect(await readTable(again.out, 'predictions')).toEqual(await readTable(out, 'predictions'));
  });

  it('choose the same whatever the test facts and the workers', async () => {
    const alone = await runJob(rules, train, { valid });
    const out = scratch();
    const strangers = tsv([...splits.test, 'a far m7', 'm7 aa s0']);
    const { stdout } = await winnower([
      'rules',
      train,
      '--valid',
      valid,
      '--test',
      strangers,
      '--out',
      out,
      '--workers',
      '2',
      '--partition-size',
      '1KB',
      '--json',
    ]);
    expect(textOf(out)).toBe(textOf(alone.out));
    expect(JSON.parse(stdout).metrics.valid).toEqual(alone.summary.metrics.valid);
  });

  it('do not count against a test answer', async () => {
    const given = { apply: saved(rule('?a  p  ?b   => ?a  r  ?b', 50)), test: tsv(['A r B']) };
    const mrrWith = async (options) =>
      (await runJob(rules, tsv(['A p B', 'A p C', 'D r E']), { ...given, ...options })).summary.metrics.mrr;
    expect([await mrrWith({}), await mrrWith({ valid: tsv(['A r C']) })]).toEqual([(0.75 + 1) / 2, 1]);
  });

  it('are advised when the default head size leaves out much', async () => {
    const { summary } = await runJob(rules, train);
    expect(summary.warnings).toEqual([
      expect.stringMatching(/^No rules were sought for 2 of 4 relations, .* or pass --valid/),
    ]);
  });
});

describe('Wikidata', () => {
  const people = [1, 2, 3, 4, 5].map((i) =>
    entity(
      `Q${i}`,
      { P26: i < 5 ? [`Q${i + (i % 2 ? 1 : -1)}`] : ['Q6'], P22: [claim({ snaktype: 'somevalue' })] },
      { labels: terms({ en: `Person ${i}`, de: `Mensch ${i}` }), sitelinks: sitelinks({ enwiki: `P ${i}` }) },
    ),
  );
  const dump = scratchFile(
    'dump.json',
    dumpOf([...people, entity('P26', {}, { labels: terms({ en: 'spouse' }) })]),
  );
  const options = { minHeadSize: 2, maxAtoms: 2 };

  it.each([undefined, 'nq', 'csv', 'parquet', 'json'])(
    'gives named rules from a dump, or from its rdf run in the format %s',
    async (format) => {
      const input = format ? (await runJob(rdf, dump, { format, partitionSize: '1KB' })).out : dump;
      const { out, summary } = await runJob(rules, input, options);
      expect(summary.counts).toMatchObject({ facts: 10, relations: 2 });
      expect(rowsOf(out, 'named-rules.tsv').map(([text]) => text)).toEqual([
        'spouse [P26](b, a) ⇒ spouse [P26](a, b)',
      ]);
      expect(await readTable(out, 'predictions')).toMatchObject([
        { subject_name: null, predicate_name: 'spouse', object_name: 'Person 5' },
      ]);
    },
  );

  it('mines terms and sitelinks in a plain RDF file as AMIE does, and says how to leave them out', async () => {
    const file = join((await runJob(rdf, dump)).out, 'quads');
    const { summary } = await runJob(rules, file, options);
    expect(summary.counts.relations).toBeGreaterThan(6);
    const exclude = /--exclude (\S+)$/m.exec(summary.warnings.join('\n'))[1].split(',');
    expect((await runJob(rules, file, { ...options, exclude })).summary.counts).toMatchObject({
      facts: 10,
      relations: 2,
    });
  });

  it('takes names from a file and from the API, and prefers the chosen language', async () => {
    const server = createServer((_request, response) =>
      response.end(JSON.stringify({ entities: { Q6: { labels: terms({ de: 'Sechs' }) } } })),
    );
    await new Promise((done) => server.listen(0, '127.0.0.1', done));
    onTestFinished(() => server.close());
    const names = [scratchFile('names.tsv', 'P26\tEhepartner\nQ5\tFünf\n'), 'api'];
    const { out } = await runJob(rules, dump, {
      ...options,
      names,
      language: ['de'],
      api: `http://127.0.0.1:${server.address().port}/w/api.php`,
    });
    expect(await readTable(out, 'predictions')).toMatchObject([
      { subject_name: 'Sechs', predicate_name: 'Ehepartner', object_name: 'Mensch 5' },
    ]);
  });
});

describeWithData("AMIE's own output", () => {
  it('predicts what the same rules predict when they are mined', async () => {
    const input = dataFile('rules/wn18rr.tsv.gz');
    const options = { test: dataFile('rules/wn18rr-test.tsv'), heads: ['_also_see', '_verb_group'] };
    const mined = await runJob(rules, input, options);
    const applied = await runJob(rules, input, {
      ...options,
      apply: unpacked('rules/expected/wn18rr.tsv.gz'),
    });
    expect(mined.summary.counts.predictions).toBeGreaterThan(100);
    expect(applied.summary).toMatchObject({ counts: mined.summary.counts, metrics: mined.summary.metrics });
  });
});
