// Reads what the Action API says of a wiki under meta=siteinfo, which is also the file beside a legacy dump.
import * as z from 'zod';
import { InputError } from '../../base/errors.ts';
import { excerpt, formatBytes } from '../../base/wording.ts';
import { readHead } from '../../codecs/window.ts';
import type { FileInfo } from '../../storage/store.ts';

/** The rules for links that a dump's header leaves out. Each is absent if no file gives it. */
export interface WikiSettings {
  /** Such as "enwiki". */
  database?: string;
  /** `names` has the local one and the English one. */
  namespaces?: { key: number; names: string[]; hasSubpages: boolean; caseSensitive: boolean }[];
  aliases?: { key: number; name: string }[];
  /** A prefix that `isOwn` leads back to this wiki. */
  interwikis?: { prefix: string; isOwn: boolean }[];
  redirectKeywords?: string[];
}

/** Wikipedia's, with every property that the API has, is under a megabyte. */
const LARGEST_FILE = 16 << 20;

// Version 1 of the API's JSON has names under "*", and an empty string for true.
const flag = z
  .union([z.boolean(), z.string()])
  .nullish()
  .transform((value) => (value ?? false) !== false);
const name = z.string().nullish();
const id = z.union([
  z.int(),
  z
    .string()
    .regex(/^-?\d+$/)
    .transform(Number),
]);
const namespace = z.object({ id, '*': name, name, canonical: name, case: name, subpages: flag });
const query = z.object({
  general: z.object({ wikiid: name }).optional(),
  namespaces: z.preprocess(
    (all) => (all instanceof Object ? Object.values(all) : all),
    z.array(namespace).optional(),
  ),
  namespacealiases: z.array(z.object({ id, '*': name, alias: name })).optional(),
  interwikimap: z.array(z.object({ prefix: z.string(), localinterwiki: flag })).optional(),
  magicwords: z.array(z.object({ name: z.string(), aliases: z.array(z.string()) })).optional(),
});

function refusal({ location }: FileInfo, cause: string): InputError {
  const request =
    'api.php?action=query&meta=siteinfo&siprop=general|namespaces|namespacealiases|interwikimap|magicwords&format=json';
  return new InputError(
    `${location} is no siteinfo file: ${cause}. Name a dump's siteinfo-namespaces.json.gz, or save the wiki's ${request}.`,
    { file: location },
  );
}

async function readJson(file: FileInfo): Promise<{ query?: unknown } | null> {
  const bytes = await readHead(file, LARGEST_FILE);
  if (bytes.length === LARGEST_FILE) throw refusal(file, `it is larger than ${formatBytes(LARGEST_FILE)}`);
  const text = bytes.toString().trim();
  if (text === '') throw refusal(file, 'it is empty');
  try {
    return JSON.parse(text);
  } catch {
    throw refusal(
      file,
      text.startsWith('{') ? 'its JSON is damaged or cut short' : `it starts with ${excerpt(text, 20)}`,
    );
  }
}

export async function readWikiSettings(file: FileInfo): Promise<WikiSettings> {
  const json = await readJson(file);
  const { data, error } = query.safeParse(json?.query ?? json);
  if (error)
    throw refusal(file, `${error.issues[0].path.join('.') || 'its content'} is not as the API writes it`);
  const { general, namespaces, namespacealiases, interwikimap, magicwords } = data;
  const settings: WikiSettings = {
    namespaces: namespaces?.map((own) => ({
      key: own.id,
      names: [own.name ?? own['*'], own.canonical].flatMap((known) => known || []),
      hasSubpages: own.subpages,
      caseSensitive: own.case === 'case-sensitive',
    })),
    aliases: namespacealiases?.map((own) => ({ key: own.id, name: own.alias ?? own['*'] ?? '' })),
    interwikis: interwikimap?.map(({ prefix, localinterwiki }) => ({ prefix, isOwn: localinterwiki })),
    redirectKeywords: magicwords?.find((word) => word.name === 'redirect')?.aliases,
  };
  const given = Object.entries(settings).filter(([, value]) => value);
  if (given.length === 0) throw refusal(file, 'it lists neither namespaces nor their aliases');
  return { database: general?.wikiid ?? undefined, ...Object.fromEntries(given) };
}
