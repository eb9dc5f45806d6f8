// Reads a record laid out as MediaWiki writes it, and declines any other. The markup around a text is matched
// as Latin-1, in which a character is a byte, and the text itself is passed over with one search for "<".
import { decodeText } from './escapes.ts';
import { LESS_THAN } from './markup.ts';
import { contributorOf, isStorageAddress, type Page, type Revision } from './revision.ts';

const SPACE = '[ \\t\\r\\n]*';
const NUMBER = '(\\d{1,15})';
const NAME = '([^<\\r\\n\\0]+)';
const TOKEN = '([\\w/+.:-]+)';
const TIME = '(\\d{4}-\\d\\d-\\d\\dT\\d\\d:\\d\\d:\\d\\dZ)';

const element = (name: string, content: string): string => `<${name}>${content}</${name}>${SPACE}`;
const empty = (tag: string): string => `<${tag} ?/>${SPACE}`;
const either = (...forms: string[]): string => `(?:${forms.join('|')})`;
const maybe = (...forms: string[]): string => `${either(...forms)}?`;
const sequence = (...parts: string[]): RegExp => new RegExp(`^${parts.join('')}`);

const MODEL_AND_FORMAT = maybe(element('model', TOKEN) + element('format', TOKEN));
const EDITOR = either(element('username', NAME) + element('id', NUMBER), element('ip', TOKEN));

/** A row of the text table, an address such as `es:DB://cluster27/81?flags=utf-8,gzip`, or both. */
const STORED_AT = either(' location="[\\w:/?=,.-]+"(?: id="\\d+")?', ' id="\\d+"');

const PAGE = sequence(
  `<page>${SPACE}`,
  element('title', NAME),
  maybe(element('ns', NUMBER)),
  element('id', NUMBER),
  maybe(empty('redirect title="([^"<\\t\\r\\n]*)"')),
  '(?=<revision>)',
);

const BEFORE_TEXT = sequence(
  `<revision>${SPACE}`,
  element('id', NUMBER),
  maybe(element('parentid', NUMBER)),
  element('timestamp', TIME),
  either(element('contributor', SPACE + EDITOR), `(${empty('contributor deleted="deleted"')})`),
  maybe(`(${empty('minor')})`),
  maybe(element('comment', NAME), `(${empty('comment deleted="deleted"')})`),
  maybe(element('origin', '-?\\d+')),
  MODEL_AND_FORMAT,
  '<text(?: xml:space="preserve")?(?: bytes="(\\d+)")?(?: sha1="\\w*")?(?: xml:space="preserve")?',
  // A stub names the place of its text, and then perhaps its size.
  either('(>)', `${STORED_AT}(?: bytes="(\\d+)")? ?/>`),
);

const AFTER_TEXT = sequence(
  `(</text>)?${SPACE}`,
  maybe(element('sha1', TOKEN), empty('sha1')),
  MODEL_AND_FORMAT,
  '</revision>',
);

/** Enough for nearly every header, and for one with the longest comment that MediaWiki allows. */
const SHORT_HEADER = 768;
const LONG_HEADER = 4096;
const FOOTER = 256;

const NEEDS_DECODING = /[&\x80-\xff]/;

export interface Found<Record> {
  record: Record;
  end: number;
}

function match(pattern: RegExp, bytes: Buffer, start: number, length: number): RegExpExecArray | null {
  return pattern.exec(bytes.toString('latin1', start, start + length));
}

function decoded(latin1: string): string {
  return NEEDS_DECODING.test(latin1) ? decodeText(Buffer.from(latin1, 'latin1')).normalize() : latin1;
}

export function usualPage(bytes: Buffer, start: number): Found<Page> | undefined {
  const found = match(PAGE, bytes, start, SHORT_HEADER);
  const title = found && decoded(found[1]).trim();
  if (!title) return undefined;
  return {
    record: {
      title,
      namespace: Number(found[2]),
      id: Number(found[3]),
      redirect: found[4] && decoded(found[4]).trim(),
    },
    end: start + found[0].length,
  };
}

export function usualRevision(bytes: Buffer, start: number): Found<Revision> | undefined {
  const head =
    match(BEFORE_TEXT, bytes, start, SHORT_HEADER) ?? match(BEFORE_TEXT, bytes, start, LONG_HEADER);
  if (!head) return undefined;
  const [
    before,
    id,
    parentId,
    time,
    userName,
    userId,
    ip,
    editorHidden,
    minor,
    comment,
    commentHidden,
    model,
    format,
    size,
    opens,
    stubSize,
  ] = head;

  const textStart = start + before.length;
  const textEnd = opens ? bytes.indexOf(LESS_THAN, textStart) : textStart;
  const foot = textEnd < 0 ? null : match(AFTER_TEXT, bytes, textEnd, FOOTER);
  if (!foot) return undefined;
  const [after, closes, sha1, laterModel, laterFormat] = foot;

  const timestamp = Date.parse(time) / 1000;
  const statedBytes = Number(size ?? stubSize);
  const perhapsBlanked = opens ? textEnd === textStart : statedBytes === 0;
  if (!opens !== !closes || (model && laterModel) || perhapsBlanked || Number.isNaN(timestamp))
    return undefined;

  const text = opens ? bytes.subarray(textStart, textEnd) : null;
  const editor = contributorOf(
    Number(userId),
    userName === undefined ? null : decoded(userName).trim() || null,
    ip ?? null,
  );
  const record: Revision = {
    id: Number(id),
    parentId: Number(parentId) || Number.NaN,
    timestamp,
    userId: editor.userId,
    userName: editor.userName,
    ip: editor.ip,
    minor: minor !== undefined,
    comment: comment === undefined ? null : decoded(comment),
    model: model ?? laterModel ?? null,
    format: format ?? laterFormat ?? null,
    sha1: sha1 ?? null,
    statedBytes,
    hidden: (editorHidden ?? commentHidden) !== undefined,
    escapedText: text && isStorageAddress(text, statedBytes) ? null : text,
  };
  return { record, end: textEnd + after.length };
}
