// Tasks read byte ranges of files, so standard input is copied to one, as far as a run needs it.
import { createWriteStream } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { UsageError } from '../shared/base/errors.ts';
import type { Chunk } from '../shared/codecs/codec.ts';
import { ByteWindow } from '../shared/codecs/window.ts';
import { temporaryFolder } from './temporary-folder.ts';

const NAME = 'standard input';
/** More than any format needs to tell what a file is. */
const HEAD_BYTES = 256 << 10;

export const isStandardInput = (input: string): boolean => input === '-' || input === '/dev/stdin';

export class StandardInput {
  readonly copy = join(temporaryFolder(), 'standard-input');
  private readonly head: Buffer[] = [];
  private readonly rest: NodeJS.AsyncIterator<Buffer> = process.stdin[Symbol.asyncIterator]();

  private constructor() {}

  /** Copies only the start. */
  static async open(): Promise<StandardInput> {
    if (process.stdin.isTTY) throw new UsageError('"-" reads standard input, and nothing is piped into it.');
    const input = new StandardInput();
    for (let length = 0; length < HEAD_BYTES; ) {
      const { done, value } = await input.rest.next();
      if (done) break;
      input.head.push(value);
      length += value.length;
    }
    await writeFile(input.copy, input.head);
    return input;
  }

  async copyRest(): Promise<void> {
    await pipeline(this.rest, createWriteStream(this.copy, { flags: 'a' }));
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
