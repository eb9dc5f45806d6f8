import type { InputError } from '../../base/errors.ts';
import type { Partition } from '../../codecs/codec.ts';
import { ByteWindow } from '../../codecs/window.ts';

/** What the windows of one task may still read between them, in decoded bytes. */
export interface Allowance {
  left: number;
  /** Hears that a window has ended early. */
  onCut(): void;
}

/** The start of a partition. To a format it looks like a file that is cut short, so any codec can be sampled. */
export class Excerpt extends ByteWindow {
  /** The bytes of file that the format got to see. */
  bytesRead: number;
  /** How far into the partition each chunk of the last `more` starts. */
  private readonly chunkStarts: number[];

  constructor(
    partition: Partition,
    private readonly allowance: Allowance,
    onDamage?: (error: InputError) => void,
  ) {
    const chunkStarts: number[] = [];
    super(partition, (bytes) => chunkStarts.push(bytes), onDamage);
    this.chunkStarts = chunkStarts;
    this.bytesRead = partition.end - partition.start;
  }

  /** Decodes one chunk more than it shows, since only the start of that tells where the excerpt ends. */
  override async more(keepFrom: number): Promise<boolean> {
    const kept = this.bytes.length - keepFrom;
    const grew = await super.more(keepFrom);
    const [reached = 0] = this.chunkStarts.splice(0);
    if (this.allowance.left > 0 || reached === 0 || reached >= this.bytesRead) {
      this.allowance.left -= this.bytes.length - kept;
      return grew;
    }
    this.bytes = this.bytes.subarray(0, kept);
    this.bytesRead = reached;
    this.ended = true;
    this.allowance.onCut();
    return false;
  }
}
