import { FEATURES } from '../../functions/wikidata/features/table.ts';
import { encode } from '../../functions/wikidata/learning/encoding.ts';
import { fitEncoding } from '../../functions/wikidata/learning/fit-encoding.ts';
import {
  MODEL_VERSION,
  type StoredModel,
  scoreMatrix,
} from '../../functions/wikidata/learning/stored-model.ts';
import { options } from '../../functions/wikidata/options.ts';
import { train } from '../../shared/learn/classifiers.ts';
import { bySession, type Rows } from './views.ts';

export const SEED = 1;

/** They would tell the famous items from the scholarly ones, and then a small item could never be vandalised. */
const OF_THE_SAMPLE = FEATURES.filter(({ ofSample }) => ofSample).map(({ name }) => name);

const SETTINGS = {
  trees: 120,
  learningRate: 0.08,
  leaves: 16,
  minLeaf: 40,
  l2: 10,
  columnShare: 0.3,
  bins: 64,
};

export async function fit(rows: Rows): Promise<StoredModel> {
  const { keys, frame } = bySession(rows);
  const { encoders, matrix } = fitEncoding(frame, keys, {
    ...options.parse({ without: [...OF_THE_SAMPLE, 'literal_value'] }),
    seed: SEED,
  });
  return {
    job: 'wikidata',
    formatVersion: MODEL_VERSION,
    isStarter: true,
    label: 'reverted',
    trainedUntil: keys.times.reduce((a, b) => Math.max(a, b)),
    trainedWith: [],
    threshold: Number.NaN,
    rates: { positive: 1, negative: 1 },
    fillsMissing: false,
    encoders,
    model: await train('boosting', { matrix, labels: keys.labels }, { seed: SEED, settings: SETTINGS }),
  };
}

export const scoresOf = (model: StoredModel, { frame }: Rows): Float64Array =>
  scoreMatrix(model, encode(model.encoders, frame));
