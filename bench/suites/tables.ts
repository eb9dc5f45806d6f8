import { writeFileSync } from 'node:fs';
import { formatBytes } from '../../shared/base/wording.ts';
import { cached, measure, program, type Result, speedUp } from '../measure.ts';

const TRUTH_ROWS = 4_000_000;

async function write(writer: string): Promise<{ name: string; seconds: number; bytes: number }> {
  const { stdout } = await measure(program('write-table', writer), { cores: 1 });
  return { name: writer, ...JSON.parse(stdout) };
}

async function compareWriters(format: string, peerName: string, atLeast: number): Promise<Result> {
  const [ours, peer] = [await write(format), await write(peerName)];
  const what = `CPU time to encode 62,000 simulated rows of 130 columns as 8 ${format} parts, from a cold start`;
  const result = speedUp(what, ours.seconds, peer, atLeast);
  return {
    ...result,
    ours: `${result.ours}, ${formatBytes(ours.bytes)}`,
    peer: `${result.peer}, ${formatBytes(peer.bytes)}`,
  };
}

async function compareReaders(): Promise<Result> {
  const truth = await cached('simulated-truth.csv', (path) => {
    const rows = Array.from({ length: TRUTH_ROWS }, (_, i) => `${1e8 + 3 * i},${i % 400 ? 'F' : 'T'},F\n`);
    writeFileSync(path, `REVISION_ID,ROLLBACK_REVERTED,UNDO_RESTORE_REVERTED\n${rows.join('')}`);
  });
  const ours = await measure(program('read-csv', 'winnower', truth), { cores: 1 });
  const peer = await measure(program('read-csv', 'csv-parse', truth), { cores: 1, repeats: 1 });
  if (ours.stdout !== peer.stdout) throw new Error('The two readers disagree.');
  const what = 'CPU time to read a simulated truth file of 4 M rows';
  return speedUp(what, ours.cpuSeconds, { name: 'csv-parse', seconds: peer.cpuSeconds }, 5);
}

export async function run(): Promise<Result[]> {
  return [
    await compareWriters('parquet', 'hyparquet-writer', 4),
    await compareWriters('csv', 'Array.join', 3),
    await compareReaders(),
  ];
}
