// The review queue of any job: a line for each session, with what it changed, old and new side by side.
import { countOf, formatCount } from '../base/wording.ts';
import { type Cell, renderCell, type Tone } from './cells.ts';
import { clipped } from './cuts.ts';
import { type Content, type Html, html, link } from './html.ts';
import { formatNumber } from './numbers.ts';
import type { Section } from './page.ts';
import style from './queue.css?embed';
import type { ShownChange, ShownValue } from './queue-words.ts';
import { type Column, type Filter, table } from './table.ts';

/** For the `styles` of a report with a queue. */
export const QUEUE_STYLE: string = style;

/** Of a line's edits and of an edit's changes, a page shows only so many, so a job need keep no more. */
export const EDITS_PER_LINE = 12;
export const CHANGES_PER_EDIT = 8;
const EDITS_UNFOLDED = 3;
const LONGEST_DIFFERENCE = 400;
/** Characters past which they no longer fit in three columns. */
const [LONG_PLACE, LONG_VALUE] = [34, 80];
/** Characters that are shown on each side of the words that differ. */
const CONTEXT = 120;

export interface Linked {
  text: string;
  href?: string | null;
  /** Small, below the text: an item's id. */
  note?: string;
}

export interface QueueEdit {
  id: string;
  url: string | null;
  /** Only in a line that spans several pages. */
  page?: Linked;
  score: number;
  /** Such as `standing` or `reverted`. Null when the input cannot tell. */
  status: string | null;
  changes: ShownChange[];
  /** How many more changes it has. */
  unlisted?: number;
  comment: string | null;
  reasons: string[];
}

/** One editor's run of edits on a page, or one batch of a tool. */
export interface QueueLine {
  page: Linked;
  editor: Linked | null;
  anonymous: boolean;
  /** Of its last edit, in seconds since 1970. NaN when unknown. */
  time: number;
  /** Whether its edits were reverted, though their status says that they are there again. */
  wasReverted?: boolean;
  /** Highest score first. */
  edits: QueueEdit[];
  /** How many more edits it has. */
  unlisted?: number;
}

export interface Queue<Line extends QueueLine> extends Pick<Section, 'title' | 'intro'> {
  /** The most urgent first. */
  lines: Line[];
  /** How many lines there are in all. */
  total: number;
  /** The table that has all of them: "queue/". */
  rest: string;
  empty: string;
  /** Besides those by status and kind of editor. A list with nothing to choose between is left out. */
  filters?: Filter<Line>[];
  /** The address of an item that is a value. */
  hrefOf?(id: string): string;
}

type Look = Pick<Queue<QueueLine>, 'rest' | 'hrefOf'>;

const UNKNOWN = 'unknown';
const TONES: Record<string, Tone> = { standing: 'warn', partly: 'warn', reverted: 'good' };

const MEANINGS: Record<string, string> = {
  standing: 'all its changes are still there',
  partly: 'some are',
  [UNKNOWN]: 'the input cannot tell',
  'once reverted': 'taken back, and later done again',
  reverted: 'what was there before came back',
  overwritten: 'something else took its place',
};

const badgeOf = (status: string): Cell => ({ badge: status, tone: TONES[status] });
const statusesOf = ({ edits, wasReverted }: QueueLine): string[] => [
  ...new Set(edits.map(({ status }) => status ?? UNKNOWN)),
  ...(wasReverted ? ['once reverted'] : []),
];
const kindOf = ({ editor, anonymous }: QueueLine): string =>
  editor === null ? 'hidden' : anonymous ? 'anonymous' : 'registered';

/** Words that both sides have, less those far from any difference. */
function contextOf(text: string, isFirst: boolean, isLast: boolean): string {
  const letters = [...text];
  if (letters.length <= 2 * CONTEXT) return text;
  return `${isFirst ? '' : letters.slice(0, CONTEXT).join('')} … ${isLast ? '' : letters.slice(-CONTEXT).join('')}`;
}

function wordsOf({ words }: ShownValue): Content {
  if (words.length === 1) return clipped(words[0], LONGEST_DIFFERENCE, 'the diff');
  const parts: Content[] = [];
  for (let i = 0, room = LONGEST_DIFFERENCE; i < words.length; i++) {
    if (i % 2 === 0) {
      const context = contextOf(words[i], i === 0, i === words.length - 1);
      parts.push(context);
      if (i > 0) room -= context.length / 2;
    } else if (words[i].length <= room) {
      parts.push(html`<mark>${words[i]}</mark>`);
      room -= words[i].length;
    } else {
      const left = words.slice(i).join('');
      return [...parts, html`<mark>${clipped(left, Math.max(0, Math.floor(room)), 'the diff')}</mark>`];
    }
  }
  return parts;
}

function valueCell(value: ShownValue, { hrefOf }: Look): Html {
  const { id, words } = value;
  const isNamed = id !== undefined && !words.join('').includes(id);
  const href = id && hrefOf?.(id);
  const text = html`<bdi>${wordsOf(value)}</bdi>`;
  return isNamed ? html`${text} <small>${link(id, href)}</small>` : link(text, href);
}

/** A long place stands above its values, and is not said again for the next change. */
function changeRow(change: ShownChange, placeBefore: string | undefined, look: Look): Html {
  const { place, action, before, after, note } = change;
  const isLong =
    place.length > LONG_PLACE ||
    [before, after].some((value) => value && value.words.join('').length > LONG_VALUE);
  const heading =
    place && !(isLong && place === placeBefore) && html`<div class="place"><bdi>${place}</bdi></div>`;
  const aside = note && html`<div class="note"><bdi>${note}</bdi></div>`;
  const absent = html`<span class="absent">not in the input</span>`;
  const old = before ? html`<del>${valueCell(before, look)}${!after && aside}</del>` : absent;
  const now = after ? html`<ins>${valueCell(after, look)}${aside}</ins>` : absent;
  // A value that only comes or goes takes the room of both sides.
  const sides =
    action === 'change'
      ? html`<div>${old}</div><div>${now}</div>`
      : html`<div class="alone">${action === 'add' ? now : old}<span class="absent">${action === 'add' ? 'added' : 'removed'}</span></div>`;
  return html`<div class="change${isLong && ' long'}">${heading}${sides}</div>`;
}

function editBlock(edit: QueueEdit, isAlone: boolean, look: Look): Html {
  const { id, url, page, score, status, changes, comment, reasons } = edit;
  const more = (edit.unlisted ?? 0) + Math.max(0, changes.length - CHANGES_PER_EDIT);
  const facts = [
    link(`diff ${id}`, url),
    !isAlone && `${formatNumber(score, 'decimal')}, ${status ?? `status ${UNKNOWN}`}`,
    comment && html`<q><bdi>${clipped(comment, LONGEST_DIFFERENCE, 'the diff')}</bdi></q>`,
    ...reasons.map((reason) => html`<bdi>${reason}</bdi>`),
  ].filter(Boolean);
  return html`<div class="edit">${[
    page &&
      html`<div class="on">${link(html`<bdi>${page.text}</bdi>`, page.href)} <small>${page.note}</small></div>`,
    changes.slice(0, CHANGES_PER_EDIT).map((change, i) => changeRow(change, changes[i - 1]?.place, look)),
    changes.length === 0 && html`<div class="absent">The input shows no change.</div>`,
    more > 0 && html`<div class="note">and ${countOf(more, 'more change')} in the diff</div>`,
  ]}<div class="why note">${facts.map((fact, i) => [i > 0 && ' · ', fact])}</div></div>`;
}

function editsCell({ edits, unlisted = 0 }: QueueLine, look: Look): Html {
  const total = edits.length + unlisted;
  const blocks = edits.slice(0, EDITS_PER_LINE).map((edit) => editBlock(edit, total === 1, look));
  const cut = total - blocks.length;
  const folded = [
    ...blocks.slice(EDITS_UNFOLDED),
    cut > 0 &&
      html`<p class="note">The other ${formatCount(cut)} ${cut === 1 ? 'is' : 'are'} in ${look.rest}.</p>`,
  ].filter(Boolean);
  const more = countOf(total - Math.min(blocks.length, EDITS_UNFOLDED), 'more edit');
  return html`<div class="edits">${blocks.slice(0, EDITS_UNFOLDED)}${
    folded.length > 0 && html`<details><summary>${more}</summary>${folded}</details>`
  }</div>`;
}

function linkedCell({ text, href, note }: Linked): Cell[] {
  return note
    ? [
        { text, href },
        { text: note, style: 'note' },
      ]
    : [{ text, href }];
}

function columnsOf(lines: QueueLine[], look: Look): Column<QueueLine>[] {
  const saved: Column<QueueLine> = { label: 'Saved', format: 'date', cell: ({ time }) => 1000 * time };
  return [
    {
      label: 'Score',
      format: 'score',
      cell: (line) => [line.edits[0].score, ...statusesOf(line).map(badgeOf)],
    },
    { label: 'Page', cell: ({ page }) => linkedCell(page) },
    { label: 'What changed', wide: true, cell: (line) => editsCell(line, look) },
    {
      label: 'Editor',
      sortBy: ({ editor }) => editor?.text ?? null,
      cell: (line) => linkedCell({ text: '', ...line.editor, note: kindOf(line) }),
    },
    ...(lines.some(({ time }) => Number.isFinite(time)) ? [saved] : []),
  ];
}

function legendOf(lines: QueueLine[]): Content {
  const shown = new Set(lines.flatMap(statusesOf));
  const entries = Object.entries(MEANINGS).filter(([status]) => shown.has(status));
  return (
    entries.length > 0 &&
    html`<p class="note statuses">${entries.map(
      ([status, meaning]) => html`<span>${renderCell(badgeOf(status))} ${meaning}</span> `,
    )}</p>`
  );
}

export function queueSection<Line extends QueueLine>(queue: Queue<Line>): Section {
  const { title, intro, lines, total, rest, empty, filters = [] } = queue;
  const offersChoice = ({ values }: Filter<Line>): boolean =>
    new Set(lines.map((line) => String(values(line)))).size > 1;
  const body = table<Line>({
    rows: lines,
    columns: columnsOf(lines, queue),
    filters: [
      { label: 'Status', values: statusesOf },
      { label: 'Editor', values: (line: Line) => [kindOf(line)] },
      ...filters,
    ].filter(offersChoice),
    cut: { total, kept: 'most suspect sessions', rest },
    pageSize: 25,
    empty,
  });
  return { title, intro, body: [legendOf(lines), html`<div class="card queue">${body}</div>`] };
}
