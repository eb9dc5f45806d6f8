import { isUtf8 } from 'node:buffer';
import * as z from 'zod';
import { excerpt, printable } from '../base/wording.ts';
import { Malformed } from './mediawiki/revision.ts';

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

type Fields = Record<string, unknown>;

const SYNONYMS = new Map([
  ['regular', 'safe'],
  ['vandalism', 'vandal'],
]);

function textIn(fields: Fields, name: string): string | null {
  const value = fields[name] ?? null;
  if (typeof value === 'object' && value !== null) throw new Malformed(`"${name}" is not a string`);
  return value === null ? null : String(value);
}

function wholeNumberIn(fields: Fields, name: string): number {
  const text = String(fields[name]);
  return /^\d{1,15}$/.test(text) ? Number(text) : Number.NaN;
}

/** Seconds since 1970 reach this in the year 5138, and milliseconds did in 1973. */
const LEAST_MILLISECONDS = 1e11;

/** A time without a zone is UTC, as on the wikis. A number counts from 1970, unless it is MediaWiki's 14 digits. */
function timeIn(fields: Fields, name: string): number {
  const text = (textIn(fields, name) ?? '').replace(
    /^(\d{4})(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)$/,
    '$1-$2-$3T$4:$5:$6',
  );
  if (/^\d{1,13}(\.\d+)?$/.test(text)) return Number(text) / (Number(text) < LEAST_MILLISECONDS ? 1 : 1000);
  return Date.parse(text.replace(/[T ](\d\d:\d\d[\d:.]*)$/, 'T$1Z')) / 1000;
}

function labelIn(fields: Fields): Label | null {
  const written = textIn(fields, 'label') ?? '';
  const name = written.trim().toLowerCase();
  const label = LABELS.find((known) => known === (SYNONYMS.get(name) ?? name));
  if (label || name === '') return label ?? null;
  throw new Malformed(
    `the label ${excerpt(written)} is unknown. Use safe (or regular), unsafe or vandal (or vandalism)`,
  );
}

function fromCapture(fields: Fields, file: string): EditRecord {
  const [, savedAt] = /myoutput-(\d{1,15})[/\\][^/\\]*$/.exec(file) ?? [];
  return {
    id: wholeNumberIn(fields, 'id'),
    title: textIn(fields, 'title_page') ?? '',
    user: textIn(fields, 'name_user') || null,
    comment: textIn(fields, 'comment') ?? '',
    time: timeIn(fields, 'time') || Math.floor(Number(savedAt) / 1000),
    url: (textIn(fields, 'url_diff') ?? textIn(fields, 'url_page'))?.replace(/^\/\//, 'https://') ?? null,
    label: labelIn(fields),
    oldText: textIn(fields, 'text_old') ?? '',
    newText: textIn(fields, 'text_new') ?? '',
    details: fields.details ? details.safeParse(fields.details).data : undefined,
  };
}

/** The corpus is of the English Wikipedia. */
function fromPan(fields: Fields): EditRecord {
  const revision = wholeNumberIn(fields, 'newrevisionid');
  return {
    id: wholeNumberIn(fields, 'editid'),
    title: textIn(fields, 'articletitle') ?? '',
    user: textIn(fields, 'editor') || null,
    comment: (textIn(fields, 'editcomment') ?? '').replace(/^null$/, ''),
    time: timeIn(fields, 'edittime'),
    url: revision ? `https://en.wikipedia.org/w/index.php?diff=${revision}` : null,
    label: labelIn(fields),
    oldText: textIn(fields, 'deleted') ?? '',
    newText: textIn(fields, 'added') ?? '',
    pageLength: wholeNumberIn(fields, 'old_size'),
  };
}

/** What Python writes for a missing value, though JSON has no such word. */
const BARE_NAN = /(?<!\\)": ?NaN(?=[,}])/g;

function parseObject(text: string): Fields {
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
  const fields = parseObject(text);
  if ('text_old' in fields && 'text_new' in fields) return fromCapture(fields, file);
  if ('added' in fields && 'deleted' in fields) return fromPan(fields);
  throw new Malformed('an edit needs "text_old" and "text_new", or "added" and "deleted"');
}

/** A line that `parseEditLine` reads back as the same edit. */
export function formatEditLine(edit: EditRecord): string {
  const { id, title, user, comment, url, label, oldText, newText, pageLength } = edit;
  const time = Number.isNaN(edit.time) ? null : new Date(1000 * edit.time).toISOString();
  const fields =
    pageLength === undefined
      ? {
          id,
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
