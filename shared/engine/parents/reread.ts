import type { Partition, Position } from '../../codecs/codec.ts';
import { codecNamed } from '../../codecs/codecs.ts';
import { ByteWindow, wholeFile } from '../../codecs/window.ts';
import { readDump } from '../../formats/mediawiki/dump.ts';
import type { Revision } from '../../formats/mediawiki/revision.ts';
import type { FileInfo } from '../../storage/store.ts';

export interface Wanted extends Position {
  id: number;
}

/** Bytes of file. Reading on through a shorter gap is quicker than starting again beyond it. */
const LONGEST_GAP = 256 << 10;

function inRuns(wanted: Wanted[], longestGap: number): Wanted[][] {
  const runs: Wanted[][] = [];
  let reached = -Infinity;
  for (const place of wanted.toSorted((a, b) => a.at - b.at || a.skip - b.skip)) {
    if (runs.length === 0 || place.at - reached > longestGap) runs.push([]);
    runs[runs.length - 1].push(place);
    reached = place.at;
  }
  return runs;
}

/** Reads some revisions of a file again. What is amiss in the file was reported when it was first read. */
export async function* reread(
  file: FileInfo,
  wanted: Wanted[],
  onRevision: (revision: Revision) => void,
): AsyncGenerator<void> {
  const whole = await wholeFile(file);
  const seeks = codecNamed(whole.codec).cuttable;
  const pass = (): void => {};
  for (const run of inRuns(wanted, seeks && !file.sequential ? LONGEST_GAP : Infinity)) {
    const [{ at, skip }, last] = [run[0], run[run.length - 1]];
    const partition: Partition = seeks
      ? { ...whole, start: Math.floor(at), end: Math.floor(last.at) + 1, from: { at, skip } }
      : whole;
    const window = new ByteWindow(partition, undefined, pass);
    const left = new Set(run.map(({ id }) => id));
    const visit = (revision: Revision): void => {
      if (revision.escapedText && left.delete(revision.id)) onRevision(revision);
    };
    try {
      for await (const _ of readDump(window, { onPage: pass, onRevision: visit, skip: pass })) {
        yield;
        if (left.size === 0) break;
      }
    } finally {
      await window.close();
    }
  }
}
