// Names come in tables (an id, its name and perhaps its language) and in JSON dumps with one entity to a line.
import { basename, dirname, sep } from 'node:path';
import { InputError, UsageError } from '../base/errors.ts';
import { excerpt } from '../base/wording.ts';
import { ByteWindow, readHead, wholeFile } from '../codecs/window.ts';
import { readLines } from '../formats/lines.ts';
import { type CsvHeader, type CsvSchema, readCsvHeader } from '../formats/tables/csv-header.ts';
import { type CsvListener, readCsv } from '../formats/tables/csv-reader.ts';
import type { CsvRow } from '../formats/tables/csv-row.ts';
import type { FileInfo } from '../storage/store.ts';
import { nameAmong } from './labels.ts';
import { languageRanks, type Name, nameLanguages } from './languages.ts';

/** How a file of names is laid out, as JSON that a plan can hand to its tasks. */
export type NamesHeader = CsvHeader<'id' | 'name' | 'language'> | 'entities';

/** The folder in which a run leaves the names that it knew. */
export const NAMES_FOLDER = 'names';

/** Alone, or as the query service and the wiki write it. */
const ENTITY_ID = /^<?(?:https?:\/\/\S*\/|[a-z]+:)?(?:Property:|Item:)?([QPL]\d+)>?$/i;

const SCHEMA: CsvSchema<'id' | 'name' | 'language'> = {
  columns: {
    id: { aliases: ['item', 'item_id', 'entity', 'entity_id', 'qid', 'property', 'pid'] },
    name: { aliases: ['label', 'item_label', 'item_name', 'entity_label', 'property_label'] },
    language: { aliases: ['lang'], optional: true },
  },
  isData: ([id]) => ENTITY_ID.test(id),
};

/** Of an earlier run's folder only `names/` is read. */
export function filesWithNames(files: FileInfo[]): FileInfo[] {
  const runs = files.flatMap(({ location }) =>
    basename(location) === 'summary.json' ? dirname(location) : [],
  );
  const liesIn = (folder: string, { location }: FileInfo): boolean =>
    location.startsWith(`${folder}/`) || location.startsWith(folder + sep);
  const isSaved = ({ location }: FileInfo): boolean => basename(dirname(location)) === NAMES_FOLDER;
  const bare = runs.find((run) => !files.some((file) => liesIn(run, file) && isSaved(file)));
  if (bare !== undefined) {
    throw new UsageError(
      `--names: the run in ${bare} has no ${NAMES_FOLDER}/. Name a later wikidata run, or a file.`,
    );
  }
  return files.filter((file) => isSaved(file) || !runs.some((run) => liesIn(run, file)));
}

export async function readNamesHeader(file: FileInfo): Promise<NamesHeader> {
  const head = (await readHead(file, 1024)).toString().trimStart();
  if (/^[[{]/.test(head)) return 'entities';
  if (head.startsWith('<') && !/^<https?:/.test(head)) {
    const advice = 'Name a file of two columns, a JSON entity dump or the folder of a run on this one.';
    throw new InputError(`${file.location} is XML, which --names does not read. ${advice}`, {
      file: file.location,
    });
  }
  const header = await readCsvHeader(file, SCHEMA);
  // Without a header, a third column is more often a description than a language.
  return header.headerless ? { ...header, columns: { ...header.columns, language: -1 } } : header;
}

function nameInRow(row: CsvRow, { columns }: CsvHeader<'id' | 'name' | 'language'>): Name | undefined {
  const cell = row.text(columns.id);
  const id = ENTITY_ID.exec(cell)?.[1].toUpperCase();
  if (!id) throw row.error(`${excerpt(cell)} is no id of an item or property, such as Q42 or P31.`);
  // The apostrophe keeps a spreadsheet from running the cell, and is no part of the name.
  const name = row.text(columns.name).replace(/^'(?='*[=+\-@])/, '');
  return name === '' ? undefined : { id, name, language: row.text(columns.language).toLowerCase() || null };
}

/** The entities on a line of a dump. Throws a `SyntaxError` for a line that holds anything else. */
function entitiesIn(line: string): { id: string; labels?: unknown }[] {
  const json = line.trim().replace(/^\[\s*|\s*[,\]]$/g, '');
  return JSON.parse(`[${json}]`).flatMap((value: { id?: unknown; entities?: object } | null) => {
    // Special:EntityData and the API wrap theirs.
    const entities = value?.entities ? Object.values(value.entities) : [value];
    if (entities.some((entity) => typeof entity?.id !== 'string')) throw new SyntaxError('it has no id');
    return entities;
  });
}

/** Calls `onName` for each name in a partition, and yields whenever the window is used up. */
export function readNames(
  window: ByteWindow,
  header: NamesHeader,
  chosen: readonly string[],
  listener: CsvListener,
  onName: (name: Name) => void,
): AsyncGenerator<void> {
  if (header !== 'entities') {
    return readCsv(window, header, listener, (row) => {
      const found = nameInRow(row, header);
      if (found) onName(found);
    });
  }
  const languages = nameLanguages(chosen);
  return readLines(window, (start, end) => {
    try {
      for (const { id, labels } of entitiesIn(window.bytes.toString('utf8', start, end))) {
        const found = nameAmong(id, labels, languages);
        if (found) onName(found);
      }
    } catch (cause) {
      if (!(cause instanceof SyntaxError)) throw cause;
      const line = excerpt(window.bytes.toString('utf8', start, Math.min(end, start + 200)));
      const error = window.error(start, `the line ${line} is no whole entity. A dump has one on each line.`);
      if (!listener.skip) throw error;
      listener.skip(error);
    }
  });
}

/**
 * The names in the files that `--names` names, each in the best of the `chosen` languages. One thread reads them
 * all into memory, so give `wanted` where a file may be a whole dump.
 */
export async function loadNames(
  files: FileInfo[],
  chosen: readonly string[],
  listener: CsvListener,
  wanted?: ReadonlySet<string>,
): Promise<Map<string, string>> {
  const rankOf = languageRanks(chosen);
  const best = new Map<string, Name>();
  const keep = (found: Name): void => {
    if (wanted && !wanted.has(found.id)) return;
    const known = best.get(found.id);
    if (!known || rankOf(found.language) < rankOf(known.language)) best.set(found.id, found);
  };
  for (const file of filesWithNames(files)) {
    const header = await readNamesHeader(file);
    const window = new ByteWindow(await wholeFile(file));
    try {
      for await (const _ of readNames(window, header, chosen, listener, keep));
    } finally {
      await window.close();
    }
  }
  return new Map(Array.from(best, ([id, { name }]) => [id, name]));
}
