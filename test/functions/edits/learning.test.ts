import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { describeWithBrowser, openPage } from '../../support/browser.ts';
import { scratchFile } from '../../support/files.ts';
import { captureOf, run, scoresOf, simulated } from './support.ts';

const records = simulated(500);
let trained = null;
beforeAll(async () => {
  trained = await run(captureOf(records), { fair: true });
});

describe('training on edits', () => {
  it('reports the figures of the rows marked test', () => {
    const test = trained.rows.filter(({ split }) => split === 'test');
    const [safe, bad] = [true, false].map((wanted) =>
      test.filter(({ label }) => (label === 'safe') === wanted),
    );
    const pairs = safe.flatMap((a) => bad.map((b) => (1 + Math.sign(a.p_safe - b.p_safe)) / 2));
    const { rocAuc, accuracy, recall, variants } = trained.summary.metrics;
    expect(rocAuc).toBeCloseTo(pairs.reduce((a, b) => a + b) / pairs.length, 9);
    expect(rocAuc).toBeGreaterThan(0.8);
    expect(accuracy).toBe(test.filter((row) => row.predicted === row.label).length / test.length);
    expect(recall.safe).toBe(safe.filter((row) => row.predicted === 'safe').length / safe.length);
    expect(variants.withoutEditor.rocAuc).toBe(rocAuc);
    for (const row of trained.rows) expect(row.p_safe + row.p_unsafe + row.p_vandal).toBeCloseTo(1, 12);
  });

  it('learns nothing from the labels of test rows', async () => {
    const changed = records.map((edit, i) =>
      trained.rows[i].split === 'test' ? { ...edit, label: 'vandal' } : edit,
    );
    const { model } = await run(captureOf(changed), { fair: true });
    expect(readFileSync(model, 'utf8')).toBe(readFileSync(trained.model, 'utf8'));
  });

  it('changes no score for parentheses round comments, nor under --fair for the editor', async () => {
    const leaky = records.map((edit) =>
      edit.label === 'safe' ? edit : { ...edit, comment: `(${edit.comment})`, user: '192.0.2.1' },
    );
    expect(scoresOf((await run(captureOf(leaky), { fair: true })).rows)).toEqual(scoresOf(trained.rows));
  });

  it('gives the same rows and model wherever the input is cut', async () => {
    const { rows, model } = await run(captureOf(records), { fair: true, partitionSize: '3KB' });
    expect(rows).toEqual(trained.rows);
    expect(readFileSync(model, 'utf8')).toBe(readFileSync(trained.model, 'utf8'));
  });

  it('gives the same model and figures whatever the order of the lines', async () => {
    const { rows, model, summary } = await run(captureOf(records.toReversed()), { fair: true });
    expect(rows.toReversed()).toEqual(trained.rows);
    expect(summary.metrics).toEqual(trained.summary.metrics);
    expect(readFileSync(model, 'utf8')).toBe(readFileSync(trained.model, 'utf8'));
  });

  it('learns from a bounded sample, and scores unlabelled edits too', async () => {
    const { rows } = await run(captureOf([{ ...records[0], label: null }, ...records.slice(1)]), {
      sample: 100,
    });
    expect(rows[0]).toMatchObject({ split: 'new', label: null });
    expect(rows.filter(({ split }) => split === 'unused').length).toBeGreaterThan(370);
  });

  it('tests every edit once under --cross-validate', async () => {
    const { summary } = await run(captureOf(records.slice(0, 60)), { crossValidate: true });
    expect(summary.metrics.crossValidated.edits).toBe(60);
  });

  it('compares four models under --classic, of which the saved one scores the same when loaded', async () => {
    const input = captureOf(records.slice(0, 250));
    const { summary, rows, model } = await run(input, { classic: true });
    const { weighted, unweighted, ...others } = summary.metrics.variants;
    expect(Object.keys(others)).toEqual(['weightedDifferenceOnly', 'unweightedDifferenceOnly']);
    expect(weighted.rocAuc).toBeGreaterThan(0.7);
    expect(weighted.confusion).not.toEqual(unweighted.confusion);
    expect(scoresOf((await run(input, { model })).rows)).toEqual(scoresOf(rows));
  });

  it.each([1, 30])('warns of %i edits with one label, and gives that label', async (count) => {
    const { summary, rows } = await run(
      captureOf(records.filter(({ label }) => label === 'safe').slice(0, count)),
    );
    expect(summary.warnings).toEqual(['Every training edit is safe, so the model can tell nothing apart.']);
    expect(summary.metrics.rocAuc).toBeNull();
    expect(rows.filter((row) => row.predicted === 'safe' && row.p_safe > 0.99)).toHaveLength(count);
  });

  it('asks for a model when nothing is labelled', async () => {
    await expect(run(captureOf([{ ...records[0], label: null }]))).rejects.toThrow(
      /no edit has a label.*--model/,
    );
  });
});

describe('a saved model', () => {
  it('gives the scores that it gave in training, to edits with no label', async () => {
    const { rows, summary } = await run(captureOf(records.map((edit) => ({ ...edit, label: null }))), {
      model: trained.out,
    });
    expect(scoresOf(rows)).toEqual(scoresOf(trained.rows));
    expect(summary.counts).toEqual({ edits: 500, safe: 0, unsafe: 0, vandal: 0 });
  });

  it.each([
    ['of another job', (json) => json.replace('"edits"', '"wikidata"'), /is a model of the job "wikidata"/],
    [
      'of a later version',
      (json) => json.replace('"formatVersion":1', '"formatVersion":9'),
      /format version 9/,
    ],
    ['cut short', (json) => json.slice(0, 5000), /is damaged/],
    ['with changed weights', (json) => json.replace('"idf":"', '"idf":"AAAA'), /is damaged/],
    ['with changed trees', (json) => json.replace('"values":"', '"values":"AAAA'), /is damaged/],
  ])('is refused when it is %s', async (_, change, message) => {
    const model = scratchFile('model.json', change(readFileSync(trained.model, 'utf8')));
    await expect(run(captureOf(records.slice(0, 1)), { model })).rejects.toThrow(message);
  });
});

describeWithBrowser('the report on edits', () => {
  it('shows the matrix, the curves and the words, with no error or request', async () => {
    const { page, errors, requests } = await openPage(join(trained.out, 'report.html'));
    const counts = await page.locator('#quality .matrix b').allInnerTexts();
    expect(counts).toEqual(trained.summary.metrics.confusion.flat().map(String));
    expect(await page.locator('#quality .plot > svg').count()).toBe(2);
    expect(await page.locator('#what-weighs-most').innerText()).toMatch(/\b(stupid|poop|sucks|haha|mom)\b/);
    expect({ errors, requests }).toEqual({ errors: [], requests: [] });
  });
});
