// Tasks read byte ranges of files, so standard input is copied to one, as far as a run needs it.
import { fstatSync, readSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { Socket, type SocketConstructorOpts } from 'node:net';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { isatty } from 'node:tty';
import { UsageError } from '../shared/base/errors.ts';
import type { Chunk } from '../shared/codecs/codec.ts';
import { ByteWindow } from '../shared/codecs/window.ts';
import { temporaryFolder } from './temporary-folder.ts';

const NAME = 'standard input';
/** More than any format needs to tell what a file is. */
const HEAD_BYTES = 256 << 10;

export const isStandardInput = (input: string): boolean => input === '-' || input === '/dev/stdin';

/** Returns a read into `room`, which gives the number of bytes, and 0 at the end. */
function readerInto(room: Buffer): () => Promise<number> {
  const kind = fstatSync(0);
  if (!kind.isFIFO() && !kind.isSocket()) return async () => readSync(0, await setImmediate(room));
  // A thread that waited for a pipe could not be stopped, and would keep the process from ending.
  let waiting: { resolve(length: number): void; reject(error: Error): void };
  const callback = (length: number): boolean => {
    waiting.resolve(length);
    return false;
  };
  const options = { fd: 0, readable: true, writable: false, onread: { buffer: room, callback } };
  const socket = new Socket(options as SocketConstructorOpts);
  socket.on('end', () => waiting.resolve(0)).on('error', (error) => waiting.reject(error));
  return () =>
    new Promise((resolve, reject) => {
      waiting = { resolve, reject };
      socket.resume();
    });
}

/** Each is valid until the next. Those of `process.stdin` are fresh, and collecting them takes a fifth of a filter's time. */
async function* chunksOfInput(): AsyncGenerator<Buffer> {
  const room = Buffer.allocUnsafeSlow(HEAD_BYTES);
  const read = readerInto(room);
  for (let length = await read(); length > 0; length = await read()) yield room.subarray(0, length);
}

export class StandardInput {
  readonly copy = join(temporaryFolder(), 'standard-input');
  private readonly head: Buffer[] = [];
  private readonly rest = chunksOfInput();

  private constructor() {}

  /** Copies only the start. */
  static async open(): Promise<StandardInput> {
    if (isatty(0)) throw new UsageError('"-" reads standard input, and nothing is piped into it.');
    const input = new StandardInput();
    for (let length = 0; length < HEAD_BYTES; ) {
      const { done, value } = await input.rest.next();
      if (done) break;
      input.head.push(Buffer.from(value));
      length += value.length;
    }
    await writeFile(input.copy, input.head);
    return input;
  }

  async copyRest(): Promise<void> {
    await writeFile(this.copy, this.rest, { flag: 'a' });
  }

  /** In place of `copyRest`: all of it, as it comes. It must be plain UTF-8. */
  window(): ByteWindow {
    const file = { location: NAME, size: Infinity, version: '' };
    const { head, rest } = this;
    async function* chunks(): AsyncGenerator<Chunk> {
      let at = 0;
      for (const source of [head, rest]) {
        for await (const bytes of source) {
          yield { bytes, at, skip: 0 };
          at += bytes.length;
        }
      }
      file.size = at;
    }
    return new ByteWindow({ file, codec: 'plain', start: 0, end: Infinity }, undefined, undefined, chunks());
  }

  /** A message with the copy called what it is. */
  renamed(message: string): string {
    return message.replaceAll(this.copy, NAME);
  }
}
