/** A file or object as it was when the run looked at it. */
export interface FileInfo {
  /** An absolute path, or an `s3://` or `http(s)://` URL. */
  location: string;
  size: number;
  /** ETag or modification time. */
  version: string;
  /** Set when its server ignores ranges, so that every read starts at the first byte. */
  sequential?: boolean;
  /** Where a run keeps a copy of such a file, from which it is then read. */
  copy?: string;
  /** Set for a file inside a zip archive. Its `location` is then only a name, and its `version` the archive's. */
  member?: Member;
}

export interface Member {
  archive: string;
  offset: number;
  /** Unless it is stored as it is. */
  deflatedSize?: number;
}

/** Bytes `start` up to, and not including, `end`. */
export interface ByteRange extends Pick<FileInfo, 'sequential' | 'copy' | 'member'> {
  location: string;
  start: number;
  end: number;
  /** When given, the read fails if the file is no longer this version. */
  version?: string;
  /** The reader is done with a chunk when it asks for the next, so the chunk's memory may be used again. */
  recycle?: boolean;
}

/** A file being written. It appears whole at `close`, or not at all. */
export interface Sink {
  readonly location: string;
  /** The caller may reuse the bytes once the promise resolves. */
  write(bytes: Uint8Array | string): Promise<void>;
  /** Adds a file of the same store, which is not downloaded. Where this is absent, `append` reads the file. */
  copy?(file: FileInfo): Promise<void>;
  close(): Promise<void>;
  /** Discards what was written. Does nothing after `close`. */
  abort(): Promise<void>;
}

/** A file or, with no `file`, a folder. */
export interface Entry {
  name: string;
  file?: FileInfo;
}

export interface Move {
  file: FileInfo;
  to: string;
}

/** Which names a listing is after. */
export type NameTest = (name: string) => boolean;

export interface Store {
  /** Undefined when no file is there; a folder is no file. */
  stat(location: string): Promise<FileInfo | undefined>;
  /** Every file below a folder, at any depth. With `wanted`, those whose every name below it passes. */
  list(folder: string, wanted?: NameTest): AsyncIterable<FileInfo>;
  /** What lies directly in a folder and is wanted. Only names that start with `prefix` are looked at. */
  entries(folder: string, prefix: string, wanted: NameTest): Promise<Entry[]>;
  /** The range in chunks that the caller may keep. */
  read(range: ByteRange): AsyncIterable<Buffer>;
  /** A small file whole, or undefined when it is not there. */
  load(location: string): Promise<Buffer | undefined>;
  create(location: string): Promise<Sink>;
  /** Writes a small file unless one is there, and says whether it did. Of writers that race, exactly one wins. */
  createOnce(location: string, contents: Uint8Array | string): Promise<boolean>;
  /** Moves files within one disk or bucket, over any that are there. At all times each is whole in one place or both. */
  move(moves: Move[]): Promise<void>;
  /** Files that are not there are passed over. */
  remove(locations: string[]): Promise<void>;
  removeFolder(folder: string): Promise<void>;
}
