import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { expect, it } from 'vitest';
import { featureNamed } from '../../../functions/wikidata/features/table.ts';
import { fitWording } from '../../../functions/wikidata/learning/wording-score.ts';
import { liveScorer } from '../../../functions/wikidata/live.ts';
import { scratchFile } from '../../support/files.ts';
import { byRevision, run, simulated } from './support.ts';

const { dump, truth, meta, users } = await simulated(4000);
const base = await run(dump, { meta, users });
const read = (out, name) => readFileSync(join(out, name), 'utf8');
const modelOf = (out) => JSON.parse(read(out, 'model.json'));
const scoresOf = (out) => new Map(parse(read(out, 'scores.csv'), { from: 2, cast: true }));
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

it('finds the same vandalism in a simulated dump as the simulator recorded', async () => {
  const rolledBack = readFileSync(truth, 'utf8').match(/,T,/g).length;
  expect(base.summary.counts).toMatchObject({ revisions: 4000, vandalism: rolledBack });
});

it('beats the anonymity baseline on simulated edits, and is not perfect', () => {
  const { rocAuc, prAuc, baseline, rocAucInterval } = base.summary.metrics;
  expect(rocAuc).toBeGreaterThan(baseline.rocAuc + 0.1);
  expect(prAuc).toBeGreaterThan(baseline.prAuc);
  expect(prAuc).toBeLessThan(0.9);
  expect(rocAucInterval[0]).toBeLessThan(rocAuc);
});

it('reports the ROC-AUC and bias that scores.csv gives for the sessions that end in the test period', async () => {
  const { out, summary } = await run(dump, { validateFrom: '2024-01-01', testFrom: '2024-06-01' });
  const [scores, rows] = [scoresOf(out), [...(await byRevision(out, 'revisions')).values()]];
  const editorOf = (row) => row.contributor_name ?? row.contributor_ip;
  const childOf = new Map(rows.map((row) => [row.parent_id, row]));
  const sessionEnd = (row, child = childOf.get(row.revision_id)) =>
    child && editorOf(child) === editorOf(row) ? sessionEnd(child) : row.timestamp;
  const test = rows.filter((row) => sessionEnd(row) >= new Date('2024-06-01'));
  const scoresWhere = (keep) => test.filter(keep).map((row) => scores.get(row.revision_id));
  const good = scoresWhere((row) => !row.vandalism);
  const wins = scoresWhere((row) => row.vandalism).flatMap((bad) =>
    good.map((other) => (Math.sign(bad - other) + 1) / 2),
  );
  const goodBy = (anonymous) =>
    mean(scoresWhere((row) => !row.vandalism && (row.contributor_ip !== null) === anonymous));
  expect(summary.metrics.rows).toBe(test.length);
  expect(summary.metrics.rocAuc).toBeCloseTo(mean(wins), 10);
  expect(summary.metrics.bias).toBeCloseTo(goodBy(true) / goodBy(false), 10);
});

it('learns nothing from the labels of test rows', async () => {
  const options = { validateFrom: '2024-01-01', testFrom: '2024-06-01', strings: 'word2vec' };
  const times = await byRevision(base.out, 'revisions');
  const flip = (line, id, label) =>
    times.get(Number(id)).timestamp >= new Date(options.testFrom)
      ? `${id},${label === 'T' ? 'F' : 'T'}`
      : line;
  const flipped = scratchFile('truth.csv', readFileSync(truth, 'utf8').replace(/^(\d+),(.)/gm, flip));
  const [honest, other] = [
    await run(dump, { ...options, truth }),
    await run(dump, { ...options, truth: flipped }),
  ];
  expect(other.summary.counts.vandalism).toBeGreaterThan(honest.summary.counts.vandalism);
  expect(read(other.out, 'model.json')).toBe(read(honest.out, 'model.json'));
});

it("scores a training row's wording without its own session's labels or later ones", () => {
  const comments = ['poop', 'village', 'poop lol', 'poop', 'river'];
  const scoresFor = (labels) =>
    fitWording('wording_score', { comment: comments }, { labels, sessionIds: [1, 2, 3, 3, 4] }).scores;
  expect(scoresFor([1, 0, 1, 1, 0]).slice(0, 4)).toEqual(scoresFor([1, 0, 0, 0, 1]).slice(0, 4));
  expect(scoresFor([1, 0, 1, 1, 0])[3]).toBeGreaterThan(scoresFor([0, 1, 1, 1, 0])[3]);
});

it('trains every classifier with cross-validation and ablation, and keeps the best on validation rows', async () => {
  const { out, summary } = await run(dump, { classifier: ['all'], folds: 2, ablation: true });
  const { classifier, classifiers, crossValidation, ablation, prAuc } = summary.metrics;
  expect(Object.keys(classifiers).sort()).toEqual(['boosting', 'forest', 'logistic', 'perceptron', 'tree']);
  for (const figures of Object.values(classifiers)) {
    expect(figures.rocAuc).toBeGreaterThan(0.75);
    expect(figures.validation.prAuc).toBeLessThanOrEqual(classifiers[classifier].validation.prAuc);
  }
  expect(crossValidation.find((mean) => mean.classifier === classifier).settings).toEqual(
    classifiers[classifier].settings,
  );
  expect(ablation.alone.map(({ groups }) => groups[0])).toEqual([
    'character',
    'word',
    'sentence',
    'statement',
    'user',
    'item',
    'revision',
    'change',
    'value',
    'past',
  ]);
  expect(ablation.cumulative.at(-1).prAuc).toBe(prAuc);
  expect(modelOf(out).model.classifier).toBe(classifier);
});

it.each([
  {},
  { classifier: ['logistic'], impute: 'mean', strings: 'word2vec' },
  { classifier: ['perceptron'] },
  { classifier: ['boosting'] },
])('gives the same scores from a saved model, trained with %j', async (options) => {
  const trained = await run(dump, options);
  const scored = await run(dump, { model: join(trained.out, 'model.json') });
  expect(read(scored.out, 'scores.csv')).toBe(read(trained.out, 'scores.csv'));
  expect(scored.summary.warnings).toContainEqual(expect.stringContaining('flatter'));
});

it('says which flags a given model ignores, and that its label differs', async () => {
  const { summary } = await run((await simulated(100)).dump, {
    model: base.out,
    fair: true,
    label: 'reverted',
  });
  expect(summary.warnings.join(' ')).toMatch(
    /trained with --meta.*no effect: --fair\..*trained with --label rollback/,
  );
});

it('grows the forest with ml-random-forest on request', async () => {
  const { summary } = await run((await simulated(900)).dump, {
    engine: 'ml-random-forest',
    classifier: ['forest'],
    maxRows: 200,
  });
  expect(summary.metrics.rocAuc).toBeGreaterThan(0.75);
});

it('samples rows past --max-rows, says so, and corrects the scores for it', async () => {
  const { out, summary } = await run(dump, { maxRows: 900 });
  const { split, rows } = summary.metrics;
  expect(split.trainingRows + split.validationRows).toBeLessThan(900);
  expect(rows).toBe(base.summary.metrics.rows);
  expect(summary.warnings).toContainEqual(expect.stringContaining('sampled from 4,000'));
  expect(mean([...scoresOf(out).values()]) / (summary.counts.vandalism / 4000)).toBeCloseTo(1, 0);
});

it('leaves raw ids out unless asked, and the editor out with --fair', async () => {
  const used = (out) => modelOf(out).encoders.map(({ feature }) => feature);
  const fair = await run(dump, { meta, users, fair: true, withIds: true });
  expect(used(base.out)).toEqual(expect.arrayContaining(['is_registered', 'country', 'is_bot']));
  expect(used(base.out)).not.toContain('parent_id');
  expect(used(fair.out)).toContain('parent_id');
  expect(used(fair.out).filter((name) => featureNamed(name)?.ofEditor)).toEqual([]);
  expect(fair.summary.metrics.bias).toBeLessThan(base.summary.metrics.bias);
});

it('says that a random split flatters', async () => {
  const { summary } = await run(dump, { split: 'random' });
  expect(summary.metrics.rows / 4000).toBeCloseTo(0.2, 1);
  expect(summary.warnings).toContainEqual(expect.stringContaining('flatters'));
});

it('gives a live edit the score that the batch job gives it, and refuses a model that needs more', async () => {
  const { out } = await run(dump, { live: true, withEntity: true });
  const [rows, scores, scorer] = [
    await byRevision(out, 'revisions'),
    scoresOf(out),
    liveScorer({ json: modelOf(out), file: 'model.json' }),
  ];
  const live = (row) => ({
    id: row.revision_id,
    parentId: row.parent_id ?? Number.NaN,
    timestamp: row.timestamp / 1000,
    userId: row.contributor_id ?? Number.NaN,
    userName: row.contributor_name,
    ip: row.contributor_ip,
    minor: false,
    comment: row.comment,
    model: row.model,
    text: row.json,
  });
  for (const row of [...rows.values()].filter((_, i) => i % 20 === 0)) {
    const parent = rows.get(row.parent_id);
    expect(scorer.score(row.item_id, live(row), parent ? live(parent) : null).score).toBe(
      scores.get(row.revision_id),
    );
  }
  expect(() => liveScorer({ json: modelOf(base.out), file: 'model.json' })).toThrow('wikidata --live');
});

it.each([
  ['text', () => 'hello', 'is no model'],
  ["another job's model", (model) => JSON.stringify({ ...model, job: 'edits' }), 'of the job "edits"'],
  ['a later format', (model) => JSON.stringify({ ...model, formatVersion: 3 }), 'later release'],
  [
    'a damaged model',
    (model) => JSON.stringify({ ...model, encoders: model.encoders.slice(1) }),
    'model.json: ',
  ],
])('refuses %s as --model', async (_what, text, cause) => {
  const model = scratchFile('model.json', text(modelOf(base.out)));
  await expect(run(dump, { model })).rejects.toMatchObject({
    name: 'InputError',
    message: expect.stringContaining(cause),
  });
});
