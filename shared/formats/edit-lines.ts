import { isUtf8 } from 'node:buffer';
import * as z from 'zod';
import { excerpt, printable } from '../base/wording.ts';
import { Malformed } from './mediawiki/revision.ts';
import { nameKey } from './tables/csv-header.ts';

export const LABELS = ['safe', 'unsafe', 'vandal'] as const;
export type Label = (typeof LABELS)[number];

const details = z.object({
  minor: z.boolean(),
  user_id: z.int().nullable(),
  content_model: z.string().nullable(),
  parent: z
    .object({
      id: z.int(),
      time: z.string().nullable(),
      user: z.string().nullable(),
      user_id: z.int().nullable(),
      comment: z.string().nullable(),
    })
    .nullable(),
});

/** An edit with the text before and after it. What is unknown is `null` or NaN. */
export interface EditRecord {
  id: number;
  /** The id as the input writes it, if that is not just the number. */
  sourceId?: string;
  /** If the input gives one besides the id. */
  revisionId?: number;
  title: string;
  user: string | null;
  comment: string;
  /** Seconds since 1970. */
  time: number;
  /** Of the diff if that is known, else of the page. */
  url: string | null;
  label: Label | null;
  oldText: string;
  newText: string;
  /** Set when the two texts are only the parts that differ: the length of the whole page before the edit. */
  pageLength?: number;
  /** What a wiki's API tells besides, which a Wikidata model needs. */
  details?: z.output<typeof details>;
}

/** Each field with its other names: those of stream captures, of PAN-WVC-10 and of MediaWiki's own tables. */
export const FIELD_NAMES = {
  id: ['editid', 'source_id'],
  revision_id: ['newrevisionid', 'rev_id'],
  title: ['title_page', 'articletitle', 'page_title', 'page'],
  user: ['name_user', 'editor', 'username', 'user_text'],
  comment: ['editcomment'],
  time: ['edittime', 'timestamp', 'rev_timestamp'],
  url: ['url_diff', 'diffurl', 'url_page'],
  label: ['class'],
  text_old: ['old_text'],
  text_new: ['new_text'],
  added: [],
  deleted: ['removed'],
  old_size: [],
  details: [],
} satisfies Record<string, string[]>;

export type FieldName = keyof typeof FIELD_NAMES;
type Fields = Partial<Record<FieldName, unknown>>;

const FIELD_KEYS = Object.entries(FIELD_NAMES).map(([name, others]) => ({
  name,
  keys: [name, ...others].map(nameKey),
}));

/** Names match as in a CSV header. Of several for one field, the first with a value counts. */
function fieldsOf(json: object): Fields {
  const values = new Map(Object.entries(json).map(([name, value]) => [nameKey(name), value]));
  const fields: Record<string, unknown> = {};
  for (const { name, keys } of FIELD_KEYS)
    for (const key of keys) if (values.has(key)) fields[name] ??= values.get(key);
  return fields;
}

const SYNONYMS = new Map([
  ['regular', 'safe'],
  ['good', 'safe'],
  ['vandalism', 'vandal'],
]);

export function labelNamed(written: string): Label | undefined {
  const name = written.trim().toLowerCase();
  return LABELS.find((known) => known === (SYNONYMS.get(name) ?? name));
}

function textIn(fields: Fields, name: FieldName): string | null {
  const value = fields[name] ?? null;
  if (typeof value === 'object' && value !== null) throw new Malformed(`"${name}" is not a string`);
  return value === null ? null : String(value);
}

function wholeNumberIn(fields: Fields, name: FieldName): number {
  const text = String(fields[name]);
  return /^\d{1,15}$/.test(text) ? Number(text) : Number.NaN;
}

/** Seconds since 1970 reach this in the year 5138, and milliseconds did in 1973. */
const LEAST_MILLISECONDS = 1e11;

/** A time without a zone is UTC, as on the wikis. A number counts from 1970, unless it is MediaWiki's 14 digits. */
function timeIn(fields: Fields, name: FieldName): number {
  const text = (textIn(fields, name) ?? '').replace(
    /^(\d{4})(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)$/,
    '$1-$2-$3T$4:$5:$6',
  );
  if (/^\d{1,13}(\.\d+)?$/.test(text)) return Number(text) / (Number(text) < LEAST_MILLISECONDS ? 1 : 1000);
  return Date.parse(text.replace(/[T ](\d\d:\d\d[\d:.]*)$/, 'T$1Z')) / 1000;
}

function labelIn(fields: Fields): Label | null {
  const written = textIn(fields, 'label') ?? '';
  const label = labelNamed(written);
  if (label || written.trim() === '') return label ?? null;
  throw new Malformed(
    `the label ${excerpt(written)} is unknown. Use safe (or regular), unsafe or vandal (or vandalism)`,
  );
}

function idsIn(fields: Fields): Pick<EditRecord, 'id' | 'sourceId' | 'revisionId'> {
  const name = textIn(fields, 'id') ? 'id' : 'revision_id';
  const [id, written, revisionId] = [
    wholeNumberIn(fields, name),
    textIn(fields, name),
    wholeNumberIn(fields, 'revision_id'),
  ];
  return {
    id,
    ...(written && written !== String(id) && { sourceId: written }),
    ...(revisionId >= 0 && { revisionId }),
  };
}

/** From a JSON line or a row of CSV. Throws `Malformed`. */
export function editFrom(fields: Fields, file: string): EditRecord {
  const hasTexts = 'text_old' in fields && 'text_new' in fields;
  if (!hasTexts && !('added' in fields && 'deleted' in fields)) {
    throw new Malformed('an edit needs "text_old" and "text_new", or "added" and "deleted"');
  }
  const [, savedAt] = /myoutput-(\d{1,15})[/\\][^/\\]*$/.exec(file) ?? [];
  const edit = {
    ...idsIn(fields),
    title: textIn(fields, 'title') ?? '',
    user: textIn(fields, 'user') || null,
    comment: textIn(fields, 'comment') ?? '',
    time: timeIn(fields, 'time') || Math.floor(Number(savedAt) / 1000),
    url: textIn(fields, 'url')?.replace(/^\/\//, 'https://') || null,
    label: labelIn(fields),
    oldText: textIn(fields, hasTexts ? 'text_old' : 'deleted') ?? '',
    newText: textIn(fields, hasTexts ? 'text_new' : 'added') ?? '',
  };
  if (hasTexts)
    return { ...edit, details: fields.details ? details.safeParse(fields.details).data : undefined };
  // PAN-WVC-10 is of the English Wikipedia, and writes `null` for no comment.
  const diff = edit.revisionId ? `https://en.wikipedia.org/w/index.php?diff=${edit.revisionId}` : null;
  return {
    ...edit,
    comment: edit.comment.replace(/^null$/, ''),
    url: edit.url ?? diff,
    pageLength: wholeNumberIn(fields, 'old_size'),
  };
}

/** What Python writes for a missing value, though JSON has no such word. */
const BARE_NAN = /(?<!\\)": ?NaN(?=[,}])/g;

function parseObject(text: string): object {
  if (!text.startsWith('{'))
    throw new Malformed(`expected a JSON object on each line, and found ${excerpt(text, 30)}`);
  try {
    return JSON.parse(text);
  } catch (error) {
    const mended = text.replace(BARE_NAN, '":null');
    if (mended !== text) return parseObject(mended);
    throw new Malformed(`the JSON is broken or cut short (${printable((error as Error).message)})`);
  }
}

/** Reads a line of a stream capture or of PAN-WVC-10. Undefined for a blank line. Throws `Malformed`. */
export function parseEditLine(line: Buffer, file: string): EditRecord | undefined {
  if (!isUtf8(line)) throw new Malformed('the line is not UTF-8');
  const text = line.toString().trim();
  if (text === '') return undefined;
  return editFrom(fieldsOf(parseObject(text)), file);
}

/** A line that `parseEditLine` reads back as the same edit. */
export function formatEditLine(edit: EditRecord): string {
  const { title, user, comment, url, label, oldText, newText, pageLength } = edit;
  const id = edit.sourceId ?? edit.id;
  const time = Number.isNaN(edit.time) ? null : new Date(1000 * edit.time).toISOString();
  const fields =
    pageLength === undefined
      ? {
          id,
          revision_id: edit.revisionId,
          time,
          title_page: title,
          url_diff: url,
          name_user: user,
          comment,
          label,
          details: edit.details,
          text_old: oldText,
          text_new: newText,
        }
      : {
          editid: id,
          newrevisionid: edit.revisionId,
          edittime: time,
          articletitle: title,
          editor: user,
          editcomment: comment,
          label,
          old_size: pageLength,
          deleted: oldText,
          added: newText,
        };
  return `${JSON.stringify(fields)}\n`;
}
