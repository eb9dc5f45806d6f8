import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { parse } from 'csv-parse/sync';
import { expect, it } from 'vitest';
import { edits } from '../../functions/edits/job.ts';
import { wikidata } from '../../functions/wikidata/job.ts';
import { scratchFile } from '../support/files.ts';
import { readTable, runJob } from '../support/runs.ts';

// Each holds a model.json that the first release trained on simulated edits, and the scores that it gave to others.
// Never write them again: users hold such files. Each job's default kind of model is tested beside that job.
function released(name) {
  const { model, scores } = JSON.parse(gunzipSync(readFileSync(`test/fixtures/models-v1/${name}.json.gz`)));
  return {
    model: scratchFile('model.json', model),
    scores: scores.map(([id, score]) => [id, expect.closeTo(score, 6)]),
  };
}

it.each(['tree', 'logistic', 'boosting', 'perceptron'])(
  'gives the released scores of a Wikidata %s model',
  async (kind) => {
    const { model, scores } = released(`wikidata-${kind}`);
    const { out } = await runJob(wikidata, 'test/fixtures/wikidata-v1/later.xml.gz', { model });
    expect(parse(readFileSync(join(out, 'scores.csv')), { from: 2, cast: true })).toEqual(scores);
  },
);

it('gives the released scores of a classic Wikipedia model', async () => {
  const { model, scores } = released('edits-classic');
  const { out } = await runJob(edits, 'test/fixtures/edits/edits.jsonl', { model, format: 'csv' });
  const rows = await readTable(out, 'predictions');
  expect(rows.map(({ id, p_vandal }) => [Number(id), Number(p_vandal)])).toEqual(scores);
});
