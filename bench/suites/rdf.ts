import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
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
  writing,
} from '../measure.ts';
import { secondCore } from '../second-core.ts';

/** In gutenberg.rdf, by Raptor's count. */
const STATEMENTS = 513_155;
/** Enough for a run of over ten seconds. */
const COPIES = 20;
const OUT = benchPath('rdf-out');

/** The file with its records many times under the one root. */
function writeManifold(once: string, path: string): void {
  const text = readFileSync(once);
  const [start, end] = [text.indexOf('<pgterms:ebook'), text.lastIndexOf('</rdf:RDF>')];
  writeFileSync(path, text.subarray(0, start));
  for (let i = 0; i < COPIES; i++) appendFileSync(path, text.subarray(start, end));
  appendFileSync(path, text.subarray(end));
}

function expectCount(who: string, count: number, expected: number): void {
  if (count !== expected) throw new Error(`${who} gave ${count} statements, not ${expected}.`);
}

async function convert(input: string): Promise<Measurement> {
  const command = [...WINNOWER, 'rdf', input, '--out', OUT, '--workers', '1', '--json'];
  const measured = await writing(command, OUT, 1);
  expectCount('Winnower', JSON.parse(measured.stdout).counts.quads, STATEMENTS);
  return measured;
}

export async function run(): Promise<Result[]> {
  needProgram('rapper', 'raptor2-utils');
  const once = await unpackedSample('rdf/real/gutenberg.rdf.bz2');
  const manifold = await cached('gutenberg-manifold.rdf', (path) => writeManifold(once, path));

  const [ours, rapper, streaming] = await inTurns([
    () => convert(once),
    () => writing(['sh', '-c', 'exec rapper -q -i rdfxml -o ntriples "$0" > "$1"', once, OUT], OUT, 1),
    () => measureOnce(program('rdfxml-streaming-parser', once), { cores: 1 }),
  ]);
  expectCount('rdfxml-streaming-parser', Number(streaming.stdout), STATEMENTS);
  const { result, alone } = await secondCore('Its records twenty times (966 MB)', [
    'rdf',
    manifold,
    '--json',
  ]);
  expectCount('Winnower', JSON.parse(alone.stdout).counts.quads, COPIES * STATEMENTS);

  const what = 'gutenberg.rdf (48 MB) to N-Triples on one core, start-up included';
  return [
    speedUp(what, ours.seconds, { name: 'rdfxml-streaming-parser (writing nothing)', ...streaming }, 2),
    speedUp(what, ours.seconds, { name: 'rapper', ...rapper }, 1),
    result,
    atMost(
      `Peak memory at twenty times the input, against ${Math.round(ours.peakMegabytes)} MB`,
      alone.peakMegabytes / ours.peakMegabytes,
      1.25,
      'times',
    ),
  ];
}
