import { createHash } from 'node:crypto';
import { appendFileSync, createReadStream, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import {
  atMost,
  benchPath,
  cached,
  inTurns,
  type Measurement,
  measureOnce,
  npmPackage,
  type Result,
  speedUp,
  unpackedSample,
  WINNOWER,
} from '../measure.ts';

const PEER = 'wikibase-dump-filter';
/** Of the sample's hundred entities, which take 10 MB. */
const COPIES = 25;
const [OURS, THEIRS] = ['ours', 'theirs'].map((name) => benchPath(`dump-filter-${name}.jsonl`));

const FILTERS = [
  { ours: ['--where', 'P31=Q6256'], theirs: ['--claim', 'P31:Q6256'] },
  {
    ours: ['--where', '(P31=Q515 or P36) and not P463=Q458', '--sitelink', 'enwiki and dewikivoyage'],
    theirs: ['--claim', 'P31:Q515|P36&~P463:Q458', '--sitelink', 'enwiki&dewikivoyage'],
  },
];

/** Real entities again and again under new ids, written as Wikimedia writes them: in ASCII, with no spaces. */
function writeDump(sample: string, copies: number, path: string): void {
  const escaped = (letter: string): string => `\\u${letter.charCodeAt(0).toString(16).padStart(4, '0')}`;
  const entities = (readFileSync(sample, 'utf8').match(/^\{.*\}/gm) ?? []).map((line) =>
    JSON.stringify(JSON.parse(line)).replace(/[^ -~]/g, escaped),
  );
  writeFileSync(path, '[\n');
  for (let copy = 0; copy < copies; copy++) {
    const lines = entities.map((line, i) =>
      line.replace(/"id":"Q\d+"/, `"id":"Q${copy * entities.length + i + 1}"`),
    );
    appendFileSync(path, `${lines.join(',\n')}${copy + 1 < copies ? ',\n' : '\n]\n'}`);
  }
}

/** The same for any two files of the same entities, however their JSON is spelled. */
async function digestOf(path: string): Promise<{ entities: number; hash: string }> {
  const hash = createHash('sha1');
  let entities = 0;
  for await (const line of createInterface(createReadStream(path))) {
    hash.update(JSON.stringify(JSON.parse(line)));
    entities++;
  }
  return { entities, hash: hash.digest('hex') };
}

/** As a filter from standard input to standard output, which is all that the peer can be. */
const piped = (command: string[], dump: string, out: string): Promise<Measurement> =>
  measureOnce(['sh', '-c', 'out=$1; shift; exec "$@" <"$0" >"$out"', dump, out, ...command], { cores: 1 });

export async function run(): Promise<Result[]> {
  const peer = [process.execPath, `${npmPackage(PEER, '6.1.1')}/bin/${PEER}.js`, '--quiet'];
  const sample = await unpackedSample('wikidata/json/opentapioca-sample.json.bz2');
  const dumpOf = (copies: number): Promise<string> =>
    cached(`entities-${copies}.json`, (path) => writeDump(sample, copies, path));
  const [dump, larger] = [await dumpOf(COPIES), await dumpOf(4 * COPIES)];
  const size = `${Math.round(statSync(dump).size / 1e6)} MB`;
  const filter = [...WINNOWER, 'rdf', '-', '--out', '-', '--format', 'json'];

  const results: Result[] = [];
  for (const { ours, theirs } of FILTERS) {
    const folder = benchPath('dump-filter-out');
    const [asPipe, asRun, ofPeer] = await inTurns([
      () => piped([...filter, ...ours], dump, OURS),
      () =>
        measureOnce(
          [...WINNOWER, 'rdf', dump, '--out', folder, '--format', 'json', '--workers', '1', ...ours],
          {
            cores: 1,
          },
        ).finally(() => rmSync(folder, { recursive: true, force: true })),
      () => piped([...peer, ...theirs], dump, THEIRS),
    ]);
    const [kept, wanted] = [await digestOf(OURS), await digestOf(THEIRS)];
    if (kept.hash !== wanted.hash || kept.entities === 0)
      throw new Error(`Winnower kept ${kept.entities} entities, and ${PEER} ${wanted.entities} that differ.`);
    const what = `\`${ours[1]}\` keeps ${kept.entities} entities of ${size} on one core`;
    results.push(
      speedUp(`${what}, as a pipe`, asPipe.seconds, { name: PEER, ...ofPeer }, 4),
      speedUp(`${what}, from a file to a folder`, asRun.seconds, { name: PEER, ...ofPeer }, 4),
    );
  }
  const [small, large] = await inTurns(
    [dump, larger].map((input) => () => piped([...filter, ...FILTERS[0].ours], input, OURS)),
    1,
  );
  const what = `Peak memory of the pipe at four times the input, against ${Math.round(small.peakMegabytes)} MB`;
  return [...results, atMost(what, large.peakMegabytes / small.peakMegabytes, 1.25, 'times')];
}
