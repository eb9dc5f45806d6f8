import { mapAhead, mapRequests } from '../../../base/concurrency.ts';
import { sum } from '../../../base/sums.ts';
import type { Partition } from '../../../codecs/codec.ts';
import { codecNamed } from '../../../codecs/codecs.ts';
import { type ByteWindow, readHead } from '../../../codecs/window.ts';
import type { FileInfo } from '../../../storage/store.ts';
import { planPartitions, shareOf } from '../../schedule/partitions.ts';
import type { Source } from '../stage.ts';

export interface OpenFile<Header> {
  window: ByteWindow;
  header: Header;
  /** Its place among the inputs. */
  file: number;
}

/** A part of a large file, or some neighbouring whole files. */
type Task<Header> = { file: number } & ({ partition: Partition; header: Header } | { wholes: Partition[] });

const HEAD_BYTES = 1024;
const FILES_PER_TASK = 2000;
const FILES_AHEAD = 16;
const SMALLEST_BATCH = 4 << 20;
const LARGEST_BATCH = 64 << 20;

const decodedBytes = ({ start, end, codec }: Partition): number =>
  (end - start) * codecNamed(codec).expansion;

/** Like `files()`, for inputs that may be tens of thousands of tiny files. `describe` gets a file's first bytes. */
export function manyFiles<Header>(
  describe: (file: FileInfo, head: Buffer) => Promise<Header>,
  { canCut = true } = {},
): Source<AsyncIterable<OpenFile<Header>>, unknown, Task<Header>> {
  return {
    async plan(run) {
      const partitions = await planPartitions(run, run.inputs, () => canCut);
      const cut = partitions.filter(({ file, start, end }) => start === 0 && end < file.size);
      const headers = new Map(
        await mapRequests(
          cut,
          async ({ file }) => [file, await describe(file, await readHead(file, HEAD_BYTES))] as const,
        ),
      );
      const total = sum(partitions.map(decodedBytes));
      const batchBytes =
        run.options.partitionSize ?? shareOf(total, run.workers, SMALLEST_BATCH, LARGEST_BATCH);
      const tasks: Task<Header>[] = [];
      let [file, held] = [-1, 0];
      for (const partition of partitions) {
        const [header, last] = [headers.get(partition.file), tasks.at(-1)];
        if (partition.start === 0) file++;
        held += decodedBytes(partition);
        if (header !== undefined) tasks.push({ file, partition, header });
        else if (last && 'wholes' in last && held <= batchBytes && last.wholes.length < FILES_PER_TASK) {
          last.wholes.push(partition);
        } else {
          held = decodedBytes(partition);
          tasks.push({ file, wholes: [partition] });
        }
      }
      return tasks;
    },

    async *read(task, run) {
      const open = async ([i, partition]: [number, Partition]): Promise<OpenFile<Header>> => {
        const window = run.open(partition);
        if ('header' in task) return { window, header: task.header, file: task.file };
        await window.more(0);
        const header = await describe(partition.file, window.bytes.subarray(0, HEAD_BYTES));
        return { window, header, file: task.file + i };
      };
      const partitions = 'wholes' in task ? task.wholes : [task.partition];
      for await (const opened of mapAhead([...partitions.entries()], FILES_AHEAD, open)) {
        yield opened;
        await opened.window.close();
      }
    },
  };
}
