// What an edit did to a page of text, and what a later revision left of it.
import { createHash } from 'node:crypto';
import { countOf, printable } from '../../shared/base/wording.ts';
import { type Marked, markWords } from '../../shared/report/queue-words.ts';
import { keptItems } from '../../shared/text/difference.ts';
import type { Probes, TextChanges } from '../store/findings.ts';
import type { Fate } from './fate.ts';

const PASSAGES_KEPT = 20;
/** Characters: of unchanged text beside a change, of one changed stretch, and of one side of a passage. */
const [CONTEXT, LONGEST_STRETCH, LONGEST_SIDE] = [110, 1200, 4000];
/** Longer passages are not compared word by word. */
const LONGEST_COMPARED = 100_000;
const [PROBE_CONTEXT, PROBE_LENGTH, STRETCHES_PROBED] = [16, 40, 4];
/** A passage that loses this many characters more than it gains is a removal, whatever it adds. */
const LOSS = 80;
const HEADING = /^=+([^=].*?)=+$/;

/** Lines that went and lines that came in one place. */
interface Hunk {
  before: string;
  after: string;
  section: string;
  above: string;
}

function hunksOf(oldText: string, newText: string): Hunk[] {
  const lines = [oldText, newText].map((text) => (text === '' ? [] : text.split(/\r?\n/)));
  const kept = keptItems(lines[0], lines[1]);
  const hunks: Hunk[] = [];
  const at = [0, 0];
  for (let section = '', above = ''; at[0] < lines[0].length || at[1] < lines[1].length; at[0]++, at[1]++) {
    const [before, after] = [0, 1].map((side) => {
      const start = at[side];
      while (kept[side][at[side]] === false) at[side]++;
      return lines[side].slice(start, at[side]).join('\n').trim();
    });
    if (before !== after) hunks.push({ before, after, section, above });
    const line = lines[1][at[1]]?.trim() ?? '';
    section = (line.length < CONTEXT && HEADING.exec(line)?.[1].trim()) || section;
    above = line || above;
  }
  return hunks;
}

const marksOf = ({ before, after }: Hunk): Marked[] =>
  before && after && before.length + after.length < LONGEST_COMPARED
    ? markWords(before, after)
    : [before, after].map((text) => ['', text, '']);

const headOf = (text: string, length: number): string =>
  text.length <= length ? text : `${text.slice(0, length).replace(/\s\S{0,20}$|[\ud800-\udbff]$/, '')} …`;
const tailOf = (text: string, length: number): string =>
  text.length <= length ? text : `… ${text.slice(-length).replace(/^\S{0,20}\s|^[\udc00-\udfff]/, '')}`;
const legible = (text: string): string =>
  text
    .replace(/[ \t]{3,}|\t/g, ' ')
    .split('\n')
    .map(printable)
    .join('\n');

/** The changed stretches with a little of what lies between them, and how much of them that leaves out. */
function abridged(marked: Marked): { words: Marked; cut: number } {
  const words: Marked = [];
  let [length, cut] = [0, 0];
  for (const [i, text] of marked.entries()) {
    if (length > LONGEST_SIDE) {
      if (i % 2) cut += text.length;
      continue;
    }
    let shown = text;
    if (i % 2) {
      shown = headOf(text, LONGEST_STRETCH);
      cut += Math.max(0, text.length - shown.length);
    } else if (i === marked.length - 1) shown = headOf(text, CONTEXT * (i === 0 ? 3 : 1));
    else if (i === 0) shown = tailOf(text, CONTEXT);
    else if (text.length > 2 * CONTEXT) shown = headOf(text, CONTEXT) + tailOf(text, CONTEXT).slice(1);
    length += shown.length;
    words.push(legible(shown));
  }
  return { words, cut };
}

const changedLength = (marked: Marked): number =>
  marked.reduce((sum, text, i) => sum + (i % 2) * text.length, 0);

/** A short stretch is quoted with its neighbours, since "1945" alone may stand anywhere. */
function probesIn(marked: Marked, otherText: string): string[] {
  const probes = marked.slice(0, 2 * STRETCHES_PROBED + 1).flatMap((text, i) => {
    if (i % 2 === 0 || text === '') return [];
    if (text.length >= PROBE_LENGTH) return [text.slice(0, PROBE_LENGTH), text.slice(-PROBE_LENGTH)];
    return [marked[i - 1].slice(-PROBE_CONTEXT) + text, text + (marked[i + 1] ?? '').slice(0, PROBE_CONTEXT)];
  });
  return [...new Set(probes)].filter((probe) => !otherText.includes(probe));
}

const hashOf = (text: string): string => createHash('sha1').update(text).digest('base64');

export function keptPassages(oldText: string, newText: string): TextChanges & { unlisted: number } {
  const hunks = hunksOf(oldText, newText);
  const passages = hunks.slice(0, PASSAGES_KEPT).map((hunk): TextChanges['passages'][number] => {
    const marks = marksOf(hunk);
    const [before, after] = marks.map(abridged);
    const [removed, added] = marks.map(changedLength);
    const cuts = [
      before.cut > 0 && `${countOf(before.cut, 'more character')} removed`,
      after.cut > 0 && `${countOf(after.cut, 'more character')} added`,
    ].filter(Boolean);
    return {
      place: printable(hunk.section),
      action: !hunk.before ? 'add' : hunk.after ? 'change' : 'remove',
      before: hunk.before ? { words: before.words } : null,
      after: hunk.after ? { words: after.words } : null,
      note: cuts.length > 0 ? `and ${cuts.join(' and ')}` : undefined,
      context:
        (!hunk.before || !hunk.after) && !HEADING.test(hunk.above.slice(0, CONTEXT))
          ? legible(tailOf(hunk.above, CONTEXT))
          : undefined,
      probes: {
        added: probesIn(marks[1], oldText),
        removed: probesIn(marks[0], newText),
        isLoss: removed > added + LOSS,
      },
    };
  });
  return { passages, unlisted: hunks.length - passages.length, hash: hashOf(oldText) };
}

/** Says, of an edit's passages, what has become of each in this text of the page. */
export function fatesInText(text: string): (changes: TextChanges) => Fate[] {
  const ownHash = hashOf(text);
  function fateOf({ added, removed, isLoss }: Probes): Fate {
    const [isThere, isBack] = [added, removed].map((probes) => probes.some((probe) => text.includes(probe)));
    if (isThere) return 'stands';
    if (isBack) return 'reverted';
    if (isLoss || added.length === 0) return 'stands';
    return removed.length === 0 ? 'reverted' : 'overwritten';
  }
  return ({ passages, hash }) =>
    hash === ownHash ? ['reverted'] : passages.map(({ probes }) => fateOf(probes));
}
