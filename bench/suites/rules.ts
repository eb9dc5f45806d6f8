import { simulate } from '../../functions/rules/simulate.ts';
import { totalOf } from '../../shared/base/sums.ts';
import type { Summary } from '../../shared/engine/outputs/summary.ts';
import { atMost, benchPath, cached, dataFile, measure, type Result, speedUp, WINNOWER } from '../measure.ts';

/** AMIE 3.5 on two threads, as measured when the expected rules were made. It is not run here. */
const AMIE_SECONDS = { 'yago2-sample': 6.7, umls: 6.0, wn18rr: 11.9 };

/** `rules.tsv`, which is all that AMIE writes, is complete before these. */
const AFTER_MINING = ['predict', 'report'];

/** What the test facts must reach when validation facts choose the rules. */
const RANKING_TARGETS = { wn18rr: { mrr: 0.45, hitsAt10: 0.52 }, umls: { mrr: 0.8 } };
const FIGURE_NAMES: Record<string, string> = { mrr: 'MRR', hitsAt10: 'Hits@10' };

async function linkPrediction(job: (file: string) => string[]): Promise<Result[]> {
  const results: Result[] = [];
  for (const [name, targets] of Object.entries(RANKING_TARGETS)) {
    const splits = ['valid', 'test'].flatMap((split) => [
      `--${split}`,
      dataFile(`rules/${name}-${split}.tsv`),
    ]);
    const { seconds, stdout } = await measure([...job(dataFile(`rules/${name}.tsv.gz`)), ...splits], {
      repeats: 1,
    });
    const { metrics } = JSON.parse(stdout);
    for (const [figure, least] of Object.entries(targets)) {
      results.push({
        what: `${name} with --valid, ${FIGURE_NAMES[figure]} on the test facts`,
        ours: metrics[figure].toFixed(3),
        peer: '',
        ratio: '',
        target: `≥ ${least}`,
        met: metrics[figure] >= least,
      });
    }
    results.push(atMost(`${name} with --valid, the whole command`, seconds, 300, 's'));
  }
  return results;
}

export async function run(): Promise<Result[]> {
  const job = (file: string): string[] => [
    ...WINNOWER,
    'rules',
    file,
    '--out',
    benchPath('rules-out'),
    '--workers',
    '2',
    '--json',
  ];
  const results: Result[] = [];
  for (const [name, seconds] of Object.entries(AMIE_SECONDS)) {
    const ours = await measure(job(dataFile(`rules/${name}.tsv.gz`)));
    const { stages }: Summary = JSON.parse(ours.stdout);
    const later = stages.filter((stage) => AFTER_MINING.includes(stage.name));
    const amie = { name: 'AMIE (recorded)', seconds };
    results.push(
      speedUp(`${name}, start-up, reading and mining`, ours.seconds - totalOf(later, 'seconds'), amie, 5),
      speedUp(`${name}, with predictions and report`, ours.seconds, amie, 5),
      atMost(`${name}, peak memory`, ours.peakMegabytes, 500, 'MB'),
    );
  }
  const million = await cached('rules-million', (folder) => simulate({ folder, size: 1_000_000, seed: 1 }));
  const { seconds } = await measure(job(`${million}/facts.tsv`), { repeats: 1 });
  return [...results, atMost('A million simulated facts', seconds, 120, 's'), ...(await linkPrediction(job))];
}
