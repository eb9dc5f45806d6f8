// What it costs to compare each revision with its parent, in CPU time.
import {
  benchPath,
  dataFile,
  inTurns,
  measureOnce,
  program,
  type Result,
  unpackedSample,
} from '../measure.ts';

const MOST = 2;

async function cost(name: string, input: string): Promise<Result> {
  const [ours, peer] = (
    await inTurns(
      ['with', 'without'].map(
        (mode) => () => measureOnce(program('extract-entities', mode, benchPath('extract-out'), input), {}),
      ),
    )
  ).map(({ cpuSeconds }) => cpuSeconds);
  return {
    what: `Extract stage, ${name}`,
    ours: `${ours.toFixed(2)} s`,
    peer: `without the comparison ${peer.toFixed(2)} s`,
    ratio: `${(ours / peer).toFixed(2)}×`,
    target: `≤ ${MOST}×`,
    met: ours <= MOST * peer,
  };
}

export async function run(): Promise<Result[]> {
  return [
    await cost(
      'scholarly history, unpacked',
      await unpackedSample('wikidata/history/scholarly-history.xml.bz2'),
    ),
    await cost('four much-edited items, from 7z', `${dataFile('wikidata/popular')}/*.7z`),
  ];
}
