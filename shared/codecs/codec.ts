import type { FileInfo } from '../storage/store.ts';
import type { Damage } from './damage.ts';

/** A decoded byte of a file, named so that every task that reaches it names it alike. */
export interface Position {
  /** The file offset from which decoding reaches the byte: its own in a plain file, else its block's. */
  at: number;
  /** Decoded bytes between there and the byte. */
  skip: number;
}

/** Decoded bytes, and the position of the first. They stay valid until the next chunk is asked for. */
export interface Chunk extends Position {
  bytes: Uint8Array;
  /** The file offset that decoding has reached, where that is far beyond `at`. */
  reached?: number;
}

/** What some bzip2 blocks in a row add to the CRC of their stream, which may be cut across tasks. */
export interface CrcShare {
  /** The file offset of the last block, or of the stream's end. */
  at: number;
  blocks: number;
  crc: number;
  /** Whether the stream ends here. `crc` then includes the stored CRC, so a sound stream's total is 0. */
  ends: boolean;
}

/** What a codec yields. Nothing follows damage that loses bytes. */
export type Decoded = Chunk | Damage | CrcShare;

/** One task's share of a file: it owns the positions whose `at` is in [start, end). */
export interface Partition {
  file: FileInfo;
  /** The name of the file's codec. */
  codec: string;
  start: number;
  end: number;
  /** Where the first record is known to start. Without it, a partition after the first guesses. */
  from?: Position;
  /** Whether its format lets it be cut again, so that reading can go on after damage. */
  cuttable?: boolean;
}

export interface Codec {
  name: string;
  /** The usual decoded bytes per byte of file, by which partitions are sized. */
  expansion: number;
  /** Whether decoding can start inside a file. */
  cuttable: boolean;
  /** The length of the byte order mark that starts the decoded bytes. */
  markBytes?: number;
  /**
   * Decodes from `start` on to the end of the file. If it is to `seek`, it starts at the first place before
   * `end` where that is possible, and yields nothing if there is none. Reading ahead should stop at `end`.
   */
  decode(file: FileInfo, start: number, end: number, seek: boolean): AsyncIterable<Decoded>;
}

export const comparePositions = (a: Position, b: Position): number => a.at - b.at || a.skip - b.skip;
