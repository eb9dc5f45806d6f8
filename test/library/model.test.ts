import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { expect, it } from 'vitest';
import { wikidata } from '../../functions/wikidata/job.ts';
import { diffEntities, type Edit, loadModel } from '../../library/model.ts';
import { InputError, UsageError } from '../../shared/base/errors.ts';
import { decodeText } from '../../shared/formats/mediawiki/escapes.ts';
import { captureOf, run, simulated } from '../functions/edits/support.ts';
import { itemSnak, statement } from '../shared/formats/wikibase/entities.ts';
import { scratch, scratchFile } from '../support/files.ts';
import { runJob } from '../support/runs.ts';

it('scores Wikipedia edits as the batch job does', async () => {
  const { model: file } = await run(captureOf(simulated(300)));
  const edits = simulated(20, 2);
  const { rows } = await run(captureOf(edits), { model: file });
  const model = await loadModel(file);
  for (const { id, title, user, comment, oldText, newText, time } of edits) {
    const verdict = model.score({ title, user, comment, oldText, newText, time: new Date(1000 * time) });
    expect(verdict.probabilities.vandal).toBeCloseTo(rows.find((row) => row.id === id).p_vandal, 5);
  }
});

it('scores Wikidata edits as the batch job does, and refuses broken JSON', async () => {
  const { inputs } = await wikidata.simulate({ folder: scratch(), size: 1500, seed: 1 });
  const { out } = await runJob(wikidata, inputs, { live: true });
  const rows = parse(readFileSync(join(out, 'scores.csv')), { columns: true });
  const scores = new Map(rows.map((row) => Object.values(row).slice(0, 2).map(Number)));
  const model = await loadModel(out);

  let compared = 0;
  for (const page of readFileSync(inputs[0], 'utf8').split('<page>').slice(1, 40)) {
    let parent: Edit | undefined;
    for (const xml of page.split('<revision>').slice(1)) {
      const field = (pattern, text = xml) => decodeText(Buffer.from(pattern.exec(text)?.[1] ?? ''));
      const edit = {
        title: field(/<title>(.*?)</, page),
        user: field(/<(?:username|ip)>(.*?)</),
        comment: field(/<comment>(.*?)</),
        time: new Date(field(/<timestamp>(.*?)</)),
        minor: xml.includes('<minor'),
        parent,
        oldText: parent?.newText ?? '',
        newText: field(/<text[^>]*>(.*?)</s),
      };
      parent = edit;
      const expected = scores.get(Number(field(/<id>(\d+)/)));
      if (expected === undefined) continue;
      expect(model.score(edit).score).toBeCloseTo(expected, 4);
      expect(() => model.score({ ...edit, newText: '{"labels":' })).toThrow(UsageError);
      compared++;
    }
  }
  expect(compared).toBeGreaterThan(10);
});

const bridge = (description) => ({
  pageid: 7,
  type: 'item',
  id: 'Q7',
  labels: { en: { language: 'en', value: 'Old Bridge' } },
  descriptions: { en: { language: 'en', value: description } },
});
const [good, rude] = ['bridge in Mostar', 'STUPID POOP!!!!'].map(bridge);
const replaced = [
  {
    part: 'description',
    action: 'change',
    key: 'en',
    statementId: null,
    snakProperty: null,
    oldValue: 'bridge in Mostar',
    newValue: 'STUPID POOP!!!!',
  },
];

it('scores entities as objects, as text or as the API wraps them, with the starter model unless told', async () => {
  const model = await loadModel();
  const edit = { title: 'Q7', user: '192.0.2.7', comment: '', time: new Date(0) };
  const verdict = model.score({ ...edit, oldText: good, newText: rude });
  expect(verdict).toMatchObject({ predicted: 'vandal', changes: replaced });
  expect(verdict.reasons.length).toBeGreaterThan(0);
  for (const form of [(one) => JSON.stringify(one), (one) => ({ entities: { Q7: one } })])
    expect(model.score({ ...edit, oldText: form(good), newText: form(rude) })).toEqual(verdict);
  expect(model.score({ ...edit, user: 'Ann', oldText: rude, newText: good }).predicted).toBe('safe');
  expect(model.score({ ...edit, oldText: null, newText: good }).changes).toMatchObject([{ part: 'entity' }]);
  expect(() => model.score({ ...edit, title: 'Moon', oldText: good, newText: rude })).toThrow(UsageError);
});

it('takes an emptied item and random letters for vandalism, even from an account', async () => {
  const model = await loadModel('starter');
  const oldText = {
    ...good,
    claims: {
      P17: [statement('Q7$a', itemSnak('P17', 225))],
      P31: [statement('Q7$b', itemSnak('P31', 12280))],
    },
    sitelinks: { enwiki: { site: 'enwiki', title: 'Stari Most', badges: [] } },
  };
  const predicted = (newText) =>
    model.score({ title: 'Q7', user: 'Eve', comment: '', oldText, newText }).predicted;
  const described = (text) => ({ ...oldText, descriptions: bridge(text).descriptions });
  expect(predicted({ type: 'item', id: 'Q7' })).toBe('vandal');
  expect(predicted(described('sdfghjkdfgh'))).toBe('vandal');
  expect(predicted(described('stone bridge in Mostar'))).toBe('safe');
});

it('compares two entities, and refuses what is not one', () => {
  expect(diffEntities(good, JSON.stringify(rude, null, 2))).toEqual(replaced);
  expect(diffEntities(good, good)).toEqual([]);
  expect(() => diffEntities(good, '{"labels":')).toThrow(/broken JSON/);
  expect(() => diffEntities(good, { entities: { Q7: good, Q8: rude } })).toThrow(UsageError);
});

it('refuses a file that is no model', async () => {
  await expect(loadModel(scratchFile('model.json', '[]'))).rejects.toThrow(InputError);
});
