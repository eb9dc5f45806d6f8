import { appendFileSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import {
  atMost,
  benchPath,
  cached,
  inTurns,
  type Measurement,
  measureOnce,
  needProgram,
  program,
  type Result,
  speedUp,
  unpackedSample,
  WINNOWER,
} from '../measure.ts';

/** In gutenberg.rdf, by Raptor's count. */
const STATEMENTS = 513_155;
const OUT = benchPath('rdf-out');

/** The file with its records ten times under the one root. */
function writeTenfold(once: string, path: string): void {
  const text = readFileSync(once);
  const [start, end] = [text.indexOf('<pgterms:ebook'), text.lastIndexOf('</rdf:RDF>')];
  writeFileSync(path, text.subarray(0, start));
  for (let i = 0; i < 10; i++) appendFileSync(path, text.subarray(start, end));
  appendFileSync(path, text.subarray(end));
}

function expectCount(who: string, count: number, expected: number): void {
  if (count !== expected) throw new Error(`${who} gave ${count} statements, not ${expected}.`);
}

/** Deletes the output afterwards, so that no run is timed deleting another's. */
async function writing(command: string[], cores: number): Promise<Measurement> {
  const measured = await measureOnce(command, { cores });
  rmSync(OUT, { recursive: true });
  return measured;
}

async function convert(input: string, cores: number, statements: number): Promise<Measurement> {
  const command = [...WINNOWER, 'rdf', input, '--out', OUT, '--workers', `${cores}`, '--json'];
  const measured = await writing(command, cores);
  expectCount('Winnower', JSON.parse(measured.stdout).counts.quads, statements);
  return measured;
}

/** Two processes that share nothing show what a second core is worth on this machine. */
function convertTwice(input: string): Promise<Measurement> {
  const on = (core: number): string => `taskset -c ${core} "$@" --out "$0/${core}"`;
  return writing(
    ['sh', '-c', `${on(0)} & ${on(1)} && wait $!`, OUT, ...WINNOWER, 'rdf', input, '--workers', '1'],
    2,
  );
}

export async function run(): Promise<Result[]> {
  needProgram('rapper', 'raptor2-utils');
  const once = await unpackedSample('rdf/real/gutenberg.rdf.bz2');
  const tenfold = await cached('gutenberg-tenfold.rdf', (path) => writeTenfold(once, path));

  const [ours, small, rapper, streaming] = await inTurns([
    () => convert(once, 1, STATEMENTS),
    () => convert(once, 2, STATEMENTS),
    () => writing(['sh', '-c', 'exec rapper -q -i rdfxml -o ntriples "$0" > "$1"', once, OUT], 1),
    () => measureOnce(program('rdfxml-streaming-parser', once), { cores: 1 }),
  ]);
  expectCount('rdfxml-streaming-parser', Number(streaming.stdout), STATEMENTS);
  const [oneCore, twoCores, twice] = await inTurns([
    () => convert(tenfold, 1, 10 * STATEMENTS),
    () => convert(tenfold, 2, 10 * STATEMENTS),
    () => convertTwice(tenfold),
  ]);

  const what = 'gutenberg.rdf (48 MB) to N-Triples on one core, start-up included';
  return [
    speedUp(what, ours.seconds, { name: 'rdfxml-streaming-parser (writing nothing)', ...streaming }, 2),
    speedUp(what, ours.seconds, { name: 'rapper', ...rapper }, 1),
    speedUp(
      'gutenberg.rdf on two cores, start-up included',
      small.seconds,
      { name: 'one core', ...ours },
      1.7,
    ),
    speedUp(
      'Its records ten times (483 MB) on two cores',
      twoCores.seconds,
      { name: 'one core', ...oneCore },
      1.7,
    ),
    {
      ...speedUp(
        'Control: two separate one-core runs of that at once, per file',
        twice.seconds / 2,
        { name: 'one core', ...oneCore },
        0,
      ),
      target: '',
    },
    atMost(
      `Peak memory at ten times the input, against ${Math.round(ours.peakMegabytes)} MB`,
      oneCore.peakMegabytes / ours.peakMegabytes,
      1.25,
      'times',
    ),
  ];
}
