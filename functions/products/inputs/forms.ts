import { mapRequests } from '../../../shared/base/concurrency.ts';
import { InputError } from '../../../shared/base/errors.ts';
import { readHead } from '../../../shared/codecs/window.ts';
import type { FileInfo } from '../../../shared/storage/store.ts';
import { startsQuads } from './quads.ts';

/** `other` is what lies beside saved pages, such as their pictures. */
export type Form = 'warc' | 'quads' | 'html' | 'other';

/** A folder may hold a hundred thousand files, so those with a telling name are not looked into. */
const BY_NAME: [RegExp, Form][] = [
  [/\.warc(?:\.gz|\.zst)?$/i, 'warc'],
  [/\.(?:css|js|jpe?g|png|gif|webp|avif|svg|ico|woff2?|ttf|pdf|mp4)$/i, 'other'],
  [/\.x?html?$/i, 'html'],
];

export const formByName = ({ location }: FileInfo): Form | undefined =>
  BY_NAME.find(([name]) => name.test(location))?.[1];

/** What cannot be looked into is left for the reader of WARC files to refuse. */
export async function headOf(file: FileInfo): Promise<string> {
  try {
    return (await readHead(file, 4096)).toString();
  } catch (error) {
    if (error instanceof InputError) return '';
    throw error;
  }
}

async function formOf(file: FileInfo): Promise<Form> {
  const named = formByName(file);
  if (named) return named;
  const head = await headOf(file);
  if (/^\s*WARC\//.test(head)) return 'warc';
  if (startsQuads(head)) return 'quads';
  return /^\s*</.test(head) && /<(?:!doctype html|html|head|body)\b/i.test(head) ? 'html' : 'other';
}

/** The inputs by their form. Beside no saved page, a file of no known form goes with the WARC files, to be refused. */
export async function byForm(inputs: FileInfo[]): Promise<Record<Form, FileInfo[]>> {
  const forms = await mapRequests(inputs, formOf);
  const pages = new Set(
    inputs.filter((_, i) => forms[i] === 'html').map(({ location }) => location.replace(/\.x?html?$/i, '')),
  );
  const sorted: Record<Form, FileInfo[]> = { warc: [], quads: [], html: [], other: [] };
  for (const [i, file] of inputs.entries()) {
    // A browser keeps the frames of `kettle.html` in `kettle_files/`.
    const isFrame = forms[i] === 'html' && pages.has(/^(.*)_files[/\\]/.exec(file.location)?.[1] ?? '');
    sorted[isFrame ? 'other' : forms[i] === 'other' && pages.size === 0 ? 'warc' : forms[i]].push(file);
  }
  return sorted;
}
