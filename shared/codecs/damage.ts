import { InputError } from '../base/errors.ts';
import { formatCount } from '../base/wording.ts';

/** A fault in a file's compression or encoding. */
export interface Damage {
  /** The file offset of the block or member at fault. */
  at: number;
  cause: string;
  /** What cannot be read for it: nothing, its own block or member, or the rest of the file. */
  loses: 'nothing' | 'block' | 'rest';
}

export const DAMAGE_ADVICE = 'Fetch the file again, or pass --skip-bad to use what can be read.';

export const cutShort = (at: number, inside: string): Damage => ({
  at,
  cause: `the file ends inside ${inside}, so it looks cut short.`,
  loses: 'rest',
});

export function damageError(file: string, { at, cause }: Omit<Damage, 'loses'>, sequel?: string): InputError {
  const offset = Math.floor(at);
  const message = `${file}, byte ${formatCount(offset)}: ${cause}`;
  return new InputError(sequel ? `${message} ${sequel}` : message, { file, offset });
}
