// An edit's two whole texts, which only training needs.
import { promisify } from 'node:util';
import { brotliCompress, brotliDecompressSync, constants } from 'node:zlib';
import type { EditRecord } from '../../shared/formats/edit-lines.ts';
import type { Database } from './database.ts';

/** The old text is kept as what it has between the two ends that it shares with the new. */
type Packed = Omit<EditRecord, 'oldText' | 'time'> & {
  time: number | null;
  head: number;
  middle: string;
  tail: number;
};

const STEP = 256;

export function packTexts({ oldText, ...edit }: EditRecord): Promise<Buffer> {
  const { newText } = edit;
  const shorter = Math.min(oldText.length, newText.length);
  let [head, tail] = [0, 0];
  while (head + STEP <= shorter && newText.startsWith(oldText.slice(head, head + STEP), head)) head += STEP;
  const lastStep = (text: string): string => text.slice(text.length - tail - STEP, text.length - tail);
  while (head + tail + STEP <= shorter && lastStep(oldText) === lastStep(newText)) tail += STEP;
  const packed: Packed = { ...edit, head, middle: oldText.slice(head, oldText.length - tail), tail };
  return promisify(brotliCompress)(JSON.stringify(packed), {
    params: { [constants.BROTLI_PARAM_QUALITY]: 1 },
  });
}

export function saveTexts(db: Database, id: number, packed: Buffer): void {
  db.run('REPLACE INTO texts VALUES (?, ?)', id, packed);
}

export function loadTexts(db: Database, id: number): EditRecord | undefined {
  const bytes = db.value<Uint8Array>('SELECT packed FROM texts WHERE id = ?', id);
  if (!bytes) return undefined;
  const { head, middle, tail, time, ...edit }: Packed = JSON.parse(brotliDecompressSync(bytes).toString());
  const { newText } = edit;
  const oldText = newText.slice(0, head) + middle + newText.slice(newText.length - tail);
  return { ...edit, time: time ?? Number.NaN, oldText };
}
