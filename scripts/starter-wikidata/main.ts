// Writes the starter model for Wikidata, and prints the figures of docs/starter-model.md.
import { writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { formatCount } from '../../shared/base/wording.ts';
import { readSamples } from './samples.ts';
import { study } from './study.ts';

const MODEL = 'functions/wikidata/starter.json';

const samples = await readSamples(resolve(process.env.WINNOWER_DATA ?? '../shared/data', 'wikidata'));
const { model, figures, scholarly } = await study(samples);
writeFileSync(MODEL, `${JSON.stringify(model)}\n`);

const [head, ...rows] = figures;
for (const cells of [head, head.map(() => '---'), ...rows]) console.log(`| ${cells.join(' | ')} |`);
const share = ((100 * scholarly.queued) / scholarly.edits).toFixed(2);
console.log(`\nWrote ${MODEL}, with the threshold ${model.threshold}.`);
console.log(
  `Of ${formatCount(scholarly.edits)} scholarly edits on pages that it did not see, ${formatCount(scholarly.queued)} (${share} %) reach that.`,
);
