import { mapRequests } from '../../../base/concurrency.ts';
import type { Partition } from '../../../codecs/codec.ts';
import type { ByteWindow } from '../../../codecs/window.ts';
import type { FileInfo } from '../../../storage/store.ts';
import { planPartitions } from '../../schedule/partitions.ts';
import type { Run } from '../contract.ts';
import type { Source, StageRun } from '../stage.ts';

/** How to read one kind of file. `Header` is JSON: what every task must know of its file's start. */
export interface FileFormat<Header, Input, Options> {
  /** The `fileOption` that names the files. Without it they are the run's inputs. */
  option?: string;
  /** Looks into each file before any task runs, and may refuse it. */
  describe(file: FileInfo, index: number, run: Run<Options>): Promise<Header>;
  canCut?(header: Header): boolean;
  read(window: ByteWindow, header: Header, run: StageRun<Options>): Input;
}

export type FileSource<Header, Input, Options = unknown> = Source<
  Input,
  Options,
  { partition: Partition; header: Header }
>;

/** Files, cut into partitions. The other sources of files are built on this. */
export function files<Header, Input, Options = unknown>(
  format: FileFormat<Header, Input, Options>,
): FileSource<Header, Input, Options> {
  return {
    async plan(run) {
      const own = format.option ? run.files(format.option) : run.inputs;
      const describe = async ([index, file]: [number, FileInfo]): Promise<[string, Header]> => [
        file.location,
        await format.describe(file, index, run),
      ];
      const headers = new Map(await mapRequests([...own.entries()], describe));
      const headerOf = ({ location }: FileInfo): Header => headers.get(location) as Header;
      const partitions = await planPartitions(run, own, (file) => format.canCut?.(headerOf(file)) ?? true);
      return partitions.map((partition) => ({ partition, header: headerOf(partition.file) }));
    },
    read: ({ partition, header }, run) => format.read(run.open(partition), header, run),
  };
}
