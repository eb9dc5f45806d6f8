// What each family of added features gains, by training without it. Only validation rows are looked at.
import { wikidata } from '../../functions/wikidata/job.ts';
import type { Metrics } from '../../functions/wikidata/learning/metrics.ts';
import { runLocally } from '../../shared/engine/local/runner.ts';
import { ENTITY_COUNTS } from '../../shared/formats/wikibase/entity.ts';
import { benchPath, dataFile, type Result } from '../measure.ts';

const FAMILIES = {
  wording: ['wording_score', 'foreign_letter_ratio'],
  "the editor's record": ['user_reverted_ratio', 'user_age_seconds', 'user_idle_seconds'],
  'property and value': ['property_earlier_edits', 'property_reverted_ratio', 'value_earlier_edits'],
  'the edit in its page': [
    'item_reverted_ratio',
    'is_revert',
    'parent_is_revert',
    'parent_is_registered',
    'session_seconds',
    'is_minor',
  ],
  'changes in the entity': ['instance_of', ...ENTITY_COUNTS.map((name) => `${name}_added`)],
};

interface Sample {
  name: string;
  file: string;
  options: object;
  seeds: number;
  /** The features to take away, by a name for them. */
  without: Record<string, string[]>;
}

const { 'changes in the entity': changes, ...needNoText } = FAMILIES;

const SAMPLES: Sample[] = [
  {
    name: 'reverted-edits',
    file: 'labelled/reverted-edits.xml.bz2',
    options: {},
    seeds: 6,
    without: { ...needNoText, 'all added features': Object.values(FAMILIES).flat() },
  },
  // The only real sample with both texts and reverts. Its reverts are all late, so it cannot be split by time.
  {
    name: 'scholarly history, split at random',
    file: 'history/scholarly-history.xml.bz2',
    options: { label: 'reverted', split: 'random' },
    seeds: 3,
    without: { 'changes in the entity': changes },
  },
];

/** The forest's mean validation PR-AUC over some seeds. */
async function validate({ file, options, seeds }: Sample, without: string[]): Promise<number> {
  let sum = 0;
  for (let seed = 1; seed <= seeds; seed++) {
    const { metrics } = await runLocally(wikidata, {
      inputs: [dataFile(`wikidata/${file}`)],
      options: { ...options, workers: 1, classifier: ['forest'], without, seed },
      out: benchPath('features-out'),
    });
    sum += (metrics as Partial<Metrics>).classifiers?.forest.validation?.prAuc ?? Number.NaN;
  }
  return sum / seeds;
}

export async function run(): Promise<Result[]> {
  const results: Result[] = [];
  for (const sample of SAMPLES) {
    const ours = await validate(sample, []);
    for (const [family, without] of Object.entries(sample.without)) {
      const lesser = await validate(sample, without);
      results.push({
        what: `Validation PR-AUC, ${sample.name}`,
        ours: ours.toFixed(3),
        peer: `without ${family} ${lesser.toFixed(3)}`,
        ratio: `${(ours / lesser).toFixed(2)}×`,
        target: '> 1×',
        met: ours > lesser,
      });
    }
  }
  return results;
}
