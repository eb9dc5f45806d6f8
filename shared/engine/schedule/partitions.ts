import { mapRequests } from '../../base/concurrency.ts';
import type { Partition } from '../../codecs/codec.ts';
import { codecNamed } from '../../codecs/codecs.ts';
import { wholeFile } from '../../codecs/window.ts';
import type { FileInfo } from '../../storage/store.ts';
import type { Run } from '../api/contract.ts';

/** Decoded bytes per task: enough to outweigh its start, and at most tens of seconds on a Lambda. */
const SMALLEST_DEFAULT = 4 << 20;
const LARGEST_DEFAULT = 512 << 20;

/** Several tasks per worker, so that none is left waiting for a slow last one. */
const TASKS_PER_WORKER = 4;

/** How much of `total` a task should take to keep every worker busy, within bounds. */
export function shareOf(total: number, workers: number, smallest: number, largest: number): number {
  return Math.min(largest, Math.max(smallest, total / (workers === 1 ? 1 : workers * TASKS_PER_WORKER)));
}

/** Cuts a whole file into equal partitions of at most `size` bytes, if its codec allows. */
export function cut(whole: Partition, size: number): Partition[] {
  if (!codecNamed(whole.codec).cuttable) return [whole];
  const count = Math.max(1, Math.ceil(whole.end / size));
  const bound = (i: number): number => (i === count ? whole.end : Math.floor(i * (whole.end / count)));
  return Array.from({ length: count }, (_, i) => ({
    ...whole,
    start: bound(i),
    end: bound(i + 1),
    cuttable: true,
  }));
}

/** The partitions of some files, in order. A file that `canCut` refuses stays whole. */
export async function planPartitions(
  run: Run,
  files: FileInfo[],
  canCut: (file: FileInfo) => boolean = () => true,
): Promise<Partition[]> {
  const wholes = await mapRequests(files, wholeFile);
  const expansionOf = (whole: Partition): number => codecNamed(whole.codec).expansion;
  const decoded = wholes.reduce((sum, whole) => sum + whole.end * expansionOf(whole), 0);
  const share = shareOf(decoded, run.workers, SMALLEST_DEFAULT, LARGEST_DEFAULT);
  return wholes.flatMap((whole) =>
    canCut(whole.file) ? cut(whole, run.options.partitionSize ?? share / expansionOf(whole)) : [whole],
  );
}
