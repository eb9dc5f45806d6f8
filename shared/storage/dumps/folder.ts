// Looks into a dump's folder, whether or not its store can list it.
import { InputError } from '../../base/errors.ts';
import { formatBytes } from '../../base/wording.ts';
import { isWeb, locate } from '../locations.ts';
import { readRange, storage } from '../storage.ts';
import type { FileInfo } from '../store.ts';

/** The longest list, that of the English Wikipedia's legacy dump, has about 1 MB. */
const LARGEST_LIST = 32e6;

export class DumpFolder {
  private listing: Promise<Map<string, FileInfo | undefined>> | undefined;

  constructor(readonly location: string) {}

  locate(path: string): string {
    return locate(
      this.location,
      isWeb(this.location) ? path.split('/').map(encodeURIComponent).join('/') : path,
    );
  }

  async find(path: string): Promise<FileInfo | undefined> {
    if (isWeb(this.location) || path.includes('/')) return storage.stat(this.locate(path));
    return (await this.list()).get(path);
  }

  /** Over HTTP, those that the server's index page links to, if it has one. */
  async names(): Promise<string[]> {
    if (!isWeb(this.location)) return [...(await this.list()).keys()];
    const index = await this.text('').catch(() => undefined);
    return [...(index ?? '').matchAll(/href=["']?(?:[^"'\s>]*\/)?([\w.-]+)["'\s>]/gi)].map(
      ([, name]) => name,
    );
  }

  /** In UTF-8, or in UTF-16 as PowerShell writes it. */
  async text(path: string): Promise<string | undefined> {
    const file = await this.find(path);
    if (!file) return undefined;
    if (file.size > LARGEST_LIST) throw this.refusal(path, `it is larger than ${formatBytes(LARGEST_LIST)}`);
    const bytes = await readRange({ ...file, start: 0, end: file.size });
    return new TextDecoder(bytes[0] === 0xff ? 'utf-16le' : 'utf-8').decode(bytes);
  }

  refusal(path: string, cause: string): InputError {
    const file = this.locate(path);
    return new InputError(
      `${file} is no list of a dump's files: ${cause}. Fetch it again, or name the files to read.`,
      { file },
    );
  }

  private list(): Promise<Map<string, FileInfo | undefined>> {
    this.listing ??= storage
      .entries(this.location, '', (name) => !name.startsWith('.'))
      .then((entries) => new Map(entries.map(({ name, file }) => [name, file])));
    return this.listing;
  }
}
