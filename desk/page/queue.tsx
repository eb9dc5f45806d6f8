// The main view: the queue beside the session in hand.
import type { JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { countOf, formatCount } from '../../shared/base/wording.ts';
import {
  type DeskState,
  type Filters,
  isThere,
  type Line,
  MOST_LINES,
  type Queue,
  type Session,
} from '../protocol.ts';
import { go, queryOf } from './address.tsx';
import { CommandButton, type Commands } from './commands.tsx';
import { FilterBar } from './filters.tsx';
import { Blank, LineButton, Pending, Problems } from './parts.tsx';
import type { Review } from './review.ts';
import { SessionInHand } from './session.tsx';
import { ACTION_WORDS, STATUS_WORDS, VERDICT_WORDS } from './wording.ts';

/** The list holds still for this long after the pointer moves on it. */
const STILL_MS = 1500;

function countsOf({ total, suspect, isCapped }: Queue): string {
  if (total === 0) return '';
  const more = isCapped ? '+' : '';
  return `${formatCount(suspect)}${suspect === total ? more : ''} suspect of ${formatCount(total)}${more}`;
}

function EmptyQueue({
  desk: { health, name },
  isFiltered,
}: {
  desk: DeskState;
  isFiltered: boolean;
}): JSX.Element {
  if (isFiltered) {
    return (
      <Blank title="Nothing matches these filters">
        <p>
          {health.stream === 'live'
            ? 'Edits that match will show here as they are made.'
            : 'Other edits may be waiting.'}
        </p>
        <button type="button" class="command" onClick={() => go('/')}>
          Clear the filters
        </button>
      </Blank>
    );
  }
  const [title, text] =
    health.stream === 'down'
      ? [
          'No edits are coming in',
          `The desk cannot follow ${name} just now. It keeps trying, and will catch up.`,
        ]
      : health.waiting > 0
        ? ['Fetching edits', `${countOf(health.waiting, 'edit')} on the way.`]
        : {
            connecting: [`Connecting to ${name}`, 'Edits will show here as they are made.'],
            live: [
              'All clear',
              'New edits will show here as they are made. To look further back, start the desk with --since 6h.',
            ],
            offline: ['All done', "Nothing is left of this run's queue."],
          }[health.stream];
  return (
    <Blank title={title}>
      <p>{text}</p>
    </Blank>
  );
}

/** What has happened to the session in hand, which may change what to do with it. */
function newsOf({ line, edits, unseen, latest }: Session): string | undefined {
  const { verdict, action, status } = line;
  if (verdict)
    return `Your verdict: ${VERDICT_WORDS[verdict].toLowerCase()}${action ? `, and ${ACTION_WORDS[action]}` : ''}.`;
  if (unseen.length > 0) return `This editor has made ${countOf(unseen.length, 'more edit')} here.`;
  if (!isThere(status)) return `No longer there: ${STATUS_WORDS[status]}.`;
  if (edits.every(({ patrolled }) => patrolled)) return 'This is marked as patrolled.';
  if (latest > edits[edits.length - 1].id)
    return `The page has been edited since, and ${status === 'partly' ? 'part of ' : ''}this is still there. Only Undo can take it back.`;
  return undefined;
}

/** Below the session, so that nothing moves when they come. */
function Notices({
  review: { message, session },
  commands,
}: {
  review: Review;
  commands: Commands;
}): JSX.Element {
  const news = session && newsOf(session);
  return (
    <div aria-live="polite">
      {news && (
        <p class="news">
          {news} {commands.unseen?.run && <CommandButton name="unseen" commands={commands} />}
        </p>
      )}
      {message?.isError && (
        <p class="message error" role="alert">
          {message.text}
        </p>
      )}
    </div>
  );
}

interface QueueProps {
  desk: DeskState;
  filters: Filters;
  review: Review;
  commands: Commands;
  problems: string[];
}

export function QueueView({ desk, filters, review, commands, problems }: QueueProps): JSX.Element {
  const { queue, lines, hand, session } = review;
  // A phone has room for the list or for the session.
  const [showsList, setShowsList] = useState(false);
  const [list, pane] = [useRef<HTMLOListElement>(null), useRef<HTMLDivElement>(null)];
  useLayoutEffect(() => {
    const current = list.current?.querySelector<HTMLElement>('[aria-current="true"]');
    current?.scrollIntoView({ block: 'nearest' });
    // Enter on a line that kept the focus would go back to it.
    if (list.current?.contains(document.activeElement)) current?.focus();
    pane.current?.scrollTo(0, 0);
  }, [hand?.session]);
  function pick(line: Line): void {
    setShowsList(false);
    review.pick(line);
  }
  const counts = queue.answer && countsOf(queue.answer);
  const button = (name: keyof Commands): JSX.Element => <CommandButton name={name} commands={commands} />;
  const left = (queue.answer?.total ?? 0) - (queue.answer?.lines.length ?? 0);
  return (
    <main class={showsList ? 'review listing' : 'review'}>
      <button type="button" class="switch" aria-expanded={showsList} onClick={() => setShowsList(!showsList)}>
        <span>{showsList ? 'Back to the edit' : `Queue and filters${queryOf(filters) ? ' (on)' : ''}`}</span>
        <span class="muted">{counts}</span>
      </button>
      <FilterBar filters={filters} desk={desk} />
      <aside aria-label="Queue">
        <h2>
          Worst first <span class="muted">{counts}</span>
        </h2>
        <ol ref={list} onPointerMove={() => queue.hold(STILL_MS)} onPointerDown={() => queue.hold(STILL_MS)}>
          {lines.map((line) => (
            <li key={line.session}>
              <LineButton
                line={line}
                threshold={desk.threshold}
                isCurrent={line.session === hand?.session}
                onPick={pick}
              />
            </li>
          ))}
          <li class="end">
            {left > 0 && lines.length < MOST_LINES ? (
              <button type="button" class="plain" onClick={review.showMore}>
                Show more
              </button>
            ) : (
              queue.answer &&
              (left > 0 || queue.answer.isCapped
                ? 'More follow as these are dealt with.'
                : lines.length === 0 && 'The queue is empty.')
            )}
          </li>
        </ol>
      </aside>
      <div class="hand">
        <div class="pane" ref={pane}>
          {session ? (
            <SessionInHand session={session} threshold={desk.threshold} onPick={pick} />
          ) : hand ? (
            <Pending what="the edit" error={review.sessionError} />
          ) : queue.answer ? (
            <EmptyQueue desk={desk} isFiltered={Boolean(queryOf(filters))} />
          ) : (
            <Pending what="the queue" error={queue.error} />
          )}
        </div>
        <Problems problems={problems.filter((problem) => !review.message?.text.includes(problem))} />
        <Notices review={review} commands={commands} />
        <div class="bar">
          <div class="verdicts">{[button('good'), button('vandalism'), button('skip')]}</div>
          <div class="on-wiki">{[button('rollback'), button('undo'), button('patrol')]}</div>
          <div class="moves">
            <output>{!review.message?.isError && review.message?.text}</output>
            {[button('takeBack'), button('previous'), button('next')]}
          </div>
        </div>
      </div>
    </main>
  );
}
