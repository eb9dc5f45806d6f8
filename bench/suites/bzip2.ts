import {
  benchPath,
  dataFile,
  inTurns,
  measureOnce,
  needProgram,
  program,
  type Result,
  speedUp,
  WINNOWER,
} from '../measure.ts';

export async function run(): Promise<Result[]> {
  needProgram('bzip2', 'bzip2');
  needProgram('lbzip2', 'lbzip2');
  const dump = dataFile('wikidata/history/scholarly-history.xml.bz2');
  // The peers' output is thrown away, so that they are not timed on a disk.
  const peer = (command: string): string[] => ['sh', '-c', `${command} -c "$0" >/dev/null`, dump];
  const out = benchPath('bzip2-out');
  const [decoding, bzip2, job, lbzip2] = await inTurns([
    () => measureOnce(program('decode', dump), { cores: 1 }),
    () => measureOnce(peer('bzip2 -d'), { cores: 1 }),
    () => measureOnce([...WINNOWER, 'wikidata', dump, '--out', out, '--workers', '2'], { cores: 2 }),
    () => measureOnce(peer('lbzip2 -d -n2'), { cores: 2 }),
  ]);
  return [
    speedUp(
      'Decoding the 549 MB history, pinned to one core',
      decoding.seconds,
      { name: '`bzip2 -d`', ...bzip2 },
      2,
    ),
    speedUp(
      'The whole `wikidata` job on that `.bz2`, two workers',
      job.seconds,
      { name: '`lbzip2 -d -n2`', ...lbzip2 },
      1,
    ),
  ];
}
