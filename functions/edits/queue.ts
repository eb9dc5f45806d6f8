// The edits that are left to review: rows of `queue/`, and the sessions that the report shows.
import { LABELS } from '../../shared/formats/edit-lines.ts';
import { isAnonymousName } from '../../shared/formats/mediawiki/revision.ts';
import { clipped } from '../../shared/report/cuts.ts';
import { EDITS_PER_LINE, type QueueEdit, type QueueLine } from '../../shared/report/queue.ts';
import { listsOf, WordList } from '../../shared/text/word-lists.ts';
import { type Edit, SAFE } from './edit.ts';
import type { Model } from './learning/model.ts';
import type { Verdict } from './learning/recipe.ts';
import { CLASSIC_FIELDS, FIELDS } from './learning/terms.ts';
import { suspicionOf } from './learning/thresholds.ts';

/** The report holds this many. `queue/` has no limit. */
const MOST_SESSIONS = 2000;
const SHOWN_CHARACTERS = 300;
const MOST_WORDS = 3;

export interface Session extends QueueLine {
  /** Null for an edit that is no part of a page's history. */
  key: string | null;
  /** Of its first edit among all, which settles a tie of scores. */
  place: number;
  edits: (QueueEdit & { predicted: string; label: string | null; split: string })[];
}

export const isQueued = ({ status }: Edit, { predicted }: Verdict): boolean =>
  predicted !== SAFE && status !== 'reverted' && status !== 'overwritten';

const shown = (text: string, length = text.length): string =>
  clipped(text, SHOWN_CHARACTERS, 'the diff', length).replaceAll('\n', ' … ');

const sidesOf = ({ change }: Edit): string[] => [
  shown(change.removed, change.removedLength),
  shown(change.added, change.addedLength),
];

export function summaryOf(edit: Edit): string {
  const [removed, added] = sidesOf(edit);
  if (removed && added) return `${removed} → ${added}`;
  return removed ? `removes ${removed}` : added ? `adds ${added}` : 'changes only spacing or order';
}

/** The edit's words that are among the model's most suspect, field by field. What it found on the page is no reason. */
export function reasonsFor(edit: Edit, { recipe, words }: Model): string[] {
  return (recipe === 'classic' ? CLASSIC_FIELDS : FIELDS).flatMap((field) => {
    const own = new Set('words' in field && !/removed|title/.test(field.name) ? field.words(edit) : []);
    const suspect = words.filter(
      (known) =>
        known.field === field.name &&
        known.weight > 0 &&
        own.has(known.word) &&
        !(listsOf(known.word) & WordList.stop),
    );
    const heaviest = suspect.sort((a, b) => b.weight - a.weight).slice(0, MOST_WORDS);
    return heaviest.length > 0
      ? `suspect in the ${field.name}: ${heaviest.map(({ word }) => `“${word}”`).join(', ')}`
      : [];
  });
}

/** A session of one edit. `id` and `split` are as in `predictions/`. */
export function sessionOf(
  edit: Edit,
  verdict: Verdict,
  known: { id: number; place: number; split: string; reasons: string[] },
): Session {
  const { title, user, time, url, status, comment, sessionId } = edit;
  const [before, after] = sidesOf(edit).map((text) => (text ? { words: [text] } : null));
  const action = before && after ? 'change' : before ? 'remove' : 'add';
  return {
    key: sessionId >= 0 ? `${sessionId} ${title}` : null,
    place: known.place,
    page: { text: shown(title) || 'no title', href: url },
    editor: user === null ? null : { text: shown(user) },
    anonymous: user !== null && isAnonymousName(user),
    time,
    unlisted: 0,
    edits: [
      {
        id: edit.sourceId ?? String(known.id),
        url,
        score: suspicionOf(verdict.probabilities),
        status,
        changes: before || after ? [{ place: '', action, before, after }] : [],
        comment: shown(comment),
        reasons: known.reasons,
        predicted: LABELS[verdict.predicted],
        label: LABELS[edit.label] ?? null,
        split: known.split,
      },
    ],
  };
}

const bySuspicion = (a: Session, b: Session): number =>
  b.edits[0].score - a.edits[0].score || a.place - b.place;

/**
 * Joins sessions that come in the order of the input, and keeps the most suspect. The first and the last are always
 * kept, since they may go on in another task, and so what several tasks kept can be added to one more.
 */
export class Sessions {
  count = 0;
  private held: Session[] = [];

  add(session: Session): void {
    const last = this.held.at(-1);
    if (session.key !== null && last?.key === session.key) {
      const edits = [...last.edits, ...session.edits].sort((a, b) => b.score - a.score);
      const unlisted = (last.unlisted ?? 0) + (session.unlisted ?? 0) + edits.splice(EDITS_PER_LINE).length;
      Object.assign(last, { edits, unlisted, time: session.time });
    } else {
      this.count++;
      if (this.held.push(session) > 2 * MOST_SESSIONS) this.held = this.kept();
    }
  }

  kept(): Session[] {
    const best = new Set(this.mostSuspect());
    return this.held.filter((session, i) => best.has(session) || i === 0 || i === this.held.length - 1);
  }

  mostSuspect(): Session[] {
    return this.held.toSorted(bySuspicion).slice(0, MOST_SESSIONS);
  }
}
