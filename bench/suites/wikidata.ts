import { join } from 'node:path';
import type { Summary } from '../../shared/engine/outputs/summary.ts';
import {
  atMost,
  benchPath,
  cached,
  inTurns,
  measureOnce,
  program,
  type Result,
  speedUp,
  unpackedSample,
  WINNOWER,
} from '../measure.ts';
import { writeLargeHistory } from '../scale/large-history.ts';
import { secondCore } from '../second-core.ts';

export async function run(): Promise<Result[]> {
  const dump = await unpackedSample('wikidata/history/scholarly-history.xml.bz2');
  const job = (...flags: string[]): string[] => [
    ...WINNOWER,
    'wikidata',
    dump,
    '--out',
    benchPath('wikidata-out'),
    '--json',
    ...flags,
  ];

  const [tokenising, pinned, oneWorker, training, twoWorkers] = await inTurns([
    () => measureOnce(program('sax', dump), { cores: 1 }),
    () => measureOnce(job('--workers', '1'), { cores: 1 }),
    () => measureOnce(job('--workers', '1'), {}),
    // The history has no rollback, and its undos are all late, so only this way does it train a model.
    () => measureOnce(job('--workers', '1', '--label', 'reverted', '--split', 'random'), {}),
    () => measureOnce(job('--workers', '2'), {}),
  ]);
  const large = await cached('large-history', (folder) => writeLargeHistory(folder, 150_000, 3000));
  const twoCores = await secondCore('150,000 simulated revisions', ['wikidata', join(large, 'history.xml')]);
  const sax = { name: 'sax', ...tokenising };
  const { stages }: Summary = JSON.parse(pinned.stdout);
  return [
    speedUp('Extract stage, pinned to one core', stages[0].seconds, sax, 5),
    speedUp('Whole job, `--workers 1`, pinned to one core', pinned.seconds, sax, 3),
    speedUp('Whole job, `--workers 1`', oneWorker.seconds, sax, 3),
    speedUp('The same, also training a model and scoring', training.seconds, sax, 2),
    speedUp('Whole job, `--workers 2`', twoWorkers.seconds, sax, 3),
    twoCores.result,
    atMost(
      'Peak memory, one worker, training',
      Math.max(oneWorker.peakMegabytes, training.peakMegabytes),
      600,
      'MB',
    ),
    atMost('Peak memory per worker, two workers', twoWorkers.peakMegabytes / 2, 600, 'MB'),
  ];
}
