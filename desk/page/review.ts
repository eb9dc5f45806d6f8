// Working through the queue. Only the user changes which edits are in hand, so a verdict is always on what they saw.
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import {
  type Action,
  LINES_AT_ONCE,
  type Line,
  MOST_LINES,
  type Queue,
  type Session,
  type Verdict,
} from '../protocol.ts';
import { ask, type Polled, usePolled } from './requests.ts';
import { VERDICT_WORDS } from './wording.ts';

const WORKING: Record<Action, string> = {
  rollback: 'Rolling back…',
  undo: 'Undoing…',
  patrol: 'Marking as patrolled…',
};

export interface Message {
  text: string;
  isError?: boolean;
}

export interface Review {
  queue: Polled<Queue>;
  /** The queue's lines, and the one in hand even if it has left. */
  lines: Line[];
  hand: Line | null;
  session?: Session;
  sessionError?: string;
  message: Message | null;
  pick(line: Line): void;
  move(step: 1 | -1): void;
  judge(verdict: Verdict): void;
  act(action: Action): void;
  takeBack(): void;
  showUnseen(): void;
  showMore(): void;
}

const pathOf = ({ edits }: Pick<Line, 'edits'>): string => `session?edits=${edits}`;

function withHand(lines: Line[], hand: Line | null): Line[] {
  if (!hand || lines.some(({ session }) => session === hand.session)) return lines;
  const place = lines.findIndex(({ score }) => score < hand.score);
  return lines.toSpliced(place < 0 ? lines.length : place, 0, hand);
}

/** `query` holds the filters. Nothing is asked for while `isShown` is false. */
export function useReview(query: string, isShown: boolean): Review {
  const [limit, setLimit] = useState(LINES_AT_ONCE);
  const queue = usePolled<Queue>(isShown ? `queue${query || '?'}&limit=${limit}` : null, { key: query });
  const [picked, setPicked] = useState<{ query: string; line: Line; early?: Session } | null>(null);
  const [message, setMessage] = useState<Message | null>(null);
  /** `passed` holds the sessions that the user moved past, and `early` the likely next ones. */
  const own = useRef({ isBusy: false, passed: new Set<number>(), early: new Map<string, Session>() }).current;

  const held = picked?.query === query ? picked : null;
  const polled = usePolled<Session>(held && isShown ? pathOf(held.line) : null, {
    key: held && pathOf(held.line),
  });
  const session = polled.answer ?? held?.early;
  const hand = session?.line ?? held?.line ?? null;
  const lines = withHand(queue.answer?.lines ?? [], hand);
  const index = lines.findIndex((line) => line.session === hand?.session);
  const others = lines.filter((_, i) => i !== index);
  const upNext = others.find((line) => !own.passed.has(line.session)) ?? others.at(0);

  const pick = (line: Line | undefined, early = line && own.early.get(pathOf(line))): void =>
    setPicked(line ? { query, line, early } : null);

  useLayoutEffect(() => {
    if (!held && upNext) pick(upNext);
  });

  const likely = [upNext, lines[index + 1]].flatMap((line) => (line ? pathOf(line) : []));
  useEffect(() => {
    for (const path of own.early.keys()) if (!likely.includes(path)) own.early.delete(path);
    for (const path of new Set(likely))
      ask<Session>(path).then(
        (early) => own.early.set(path, early),
        () => {},
      );
  }, [String(likely)]);

  // The answer comes after the wait for the desk, by when the user may have moved on.
  const latest = useRef({ hand, upNext, pick });
  latest.current = { hand, upNext, pick };

  async function perform(work: () => Promise<string>, meanwhile?: string): Promise<void> {
    if (own.isBusy) return;
    own.isBusy = true;
    if (meanwhile) setMessage({ text: meanwhile });
    setMessage(
      await work().then(
        (text) => ({ text }),
        (error: Error) => ({ text: error.message, isError: true }),
      ),
    );
    own.isBusy = false;
  }

  function settle(line: Line): void {
    queue.refresh((answer) => ({
      ...answer,
      lines: answer.lines.filter(({ session }) => session !== line.session),
    }));
    const { hand: now, upNext, pick } = latest.current;
    if (now?.session === line.session) pick(upNext);
  }

  return {
    queue,
    lines,
    hand,
    session,
    sessionError: polled.error,
    message,
    pick(line) {
      if (message?.isError) setMessage(null);
      pick(line);
    },
    move(step) {
      const line = lines[index + step];
      if (!line || !hand) return;
      if (step > 0) own.passed.add(hand.session);
      else own.passed.delete(line.session);
      if (index + step >= limit - 2) setLimit(Math.min(MOST_LINES, limit + LINES_AT_ONCE));
      if (message?.isError) setMessage(null);
      pick(line);
    },
    judge(verdict) {
      if (!session) return;
      const { line } = session;
      void perform(async () => {
        await ask('verdicts', { edits: line.edits, verdict }).catch((error: Error) => {
          throw new Error(`This verdict is not saved. ${error.message}`);
        });
        settle(line);
        return `${VERDICT_WORDS[verdict]}: ${line.name ?? line.title}`;
      });
    },
    act(action) {
      if (!session) return;
      const { line, latest } = session;
      void perform(async () => {
        const { done } = await ask<{ done: string }>('actions', { action, edits: line.edits, latest });
        settle(line);
        return done;
      }, WORKING[action]);
    },
    takeBack() {
      void perform(async () => {
        const { session: back } = await ask<{ session: Session | null }>('take-back', {});
        if (!back) return 'There is no verdict to take back.';
        queue.refresh();
        polled.refresh();
        pick(back.line, back);
        return back.line.action
          ? 'The verdict is taken back. What you did on the wiki stays.'
          : 'The verdict is taken back.';
      });
    },
    showUnseen() {
      if (session?.unseen.length)
        pick({ ...session.line, edits: [...session.line.edits, ...session.unseen] });
    },
    showMore: () => setLimit(Math.min(MOST_LINES, limit + LINES_AT_ONCE)),
  };
}
