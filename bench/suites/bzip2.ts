import { execFileSync } from 'node:child_process';
import {
  benchPath,
  cached,
  dataFile,
  inTurns,
  measureOnce,
  needProgram,
  program,
  type Result,
  speedUp,
  WINNOWER,
  writing,
} from '../measure.ts';

// The peers' output is thrown away, so that they are not timed on a disk.
const unpacking = (command: string, file: string): string[] => [
  'sh',
  '-c',
  `${command} -c "$0" >/dev/null`,
  file,
];

async function wholeJob(what: string, dump: string): Promise<Result> {
  const out = benchPath('bzip2-out');
  const [job, lbzip2] = await inTurns([
    () => writing([...WINNOWER, 'wikidata', dump, '--out', out, '--workers', '2'], out, 2),
    () => measureOnce(unpacking('lbzip2 -d -n2', dump), { cores: 2 }),
  ]);
  const peer = { name: '`lbzip2 -d -n2`', ...lbzip2 };
  return speedUp(`The whole \`wikidata\` job on ${what}, two workers`, job.seconds, peer, 1.3);
}

export async function run(): Promise<Result[]> {
  needProgram('bzip2', 'bzip2');
  needProgram('lbzip2', 'lbzip2');
  needProgram('7z', 'p7zip-full');
  const dump = dataFile('wikidata/history/scholarly-history.xml.bz2');
  const popular = await cached('Q26876.xml.bz2', (path) =>
    execFileSync('sh', [
      '-c',
      '7z x -so "$0" | lbzip2 >"$1"',
      dataFile('wikidata/popular/Q26876.xml.7z'),
      path,
    ]),
  );
  const [decoding, bzip2] = await inTurns([
    () => measureOnce(program('decode', dump), { cores: 1 }),
    () => measureOnce(unpacking('bzip2 -d', dump), { cores: 1 }),
  ]);
  return [
    speedUp(
      'Decoding the 549 MB history, pinned to one core',
      decoding.seconds,
      { name: '`bzip2 -d`', ...bzip2 },
      2,
    ),
    await wholeJob('that `.bz2`', dump),
    await wholeJob('a `.bz2` of Q26876', popular),
  ];
}
