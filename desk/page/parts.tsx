// Small pieces that every view uses.
import type { ComponentChildren, JSX } from 'preact';
import type { Marked } from '../../shared/report/queue-words.ts';
import { isThere, type Line, type Passage } from '../protocol.ts';
import { ACTION_WORDS, ago, exactTime, STATUS_WORDS, VERDICT_WORDS } from './wording.ts';

/** Characters kept before the first marked word, where a change has one line. */
const LEAD = 14;

export function Score({ score, threshold }: { score: number; threshold: number }): JSX.Element {
  const level = score >= (1 + threshold) / 2 ? 'high' : score >= threshold ? 'suspect' : 'low';
  return (
    <span
      class={`score ${level}`}
      title={`The model's score. From ${threshold.toFixed(2)} up it calls an edit suspect.`}
    >
      {score.toFixed(2)}
    </span>
  );
}

export const Time = ({ time }: { time: number }): JSX.Element => (
  <time title={exactTime(time)}>{ago(time)}</time>
);

export const Words = ({ words }: { words: Marked }): JSX.Element => (
  <bdi>{words.map((text, i) => (i % 2 && text ? <mark key={i}>{text}</mark> : text))}</bdi>
);

/** Starts near the first difference, which would otherwise be cut off. */
function fromFirstMark([lead, ...rest]: Marked): Marked {
  return [
    rest.length > 0 && lead.length > 2 * LEAD ? `…${lead.slice(-LEAD).replace(/^\S*/, '')}` : lead,
    ...rest,
  ];
}

/** Marks help only where some words are the same on both sides. */
export function isRewritten({ before, after }: Passage): boolean {
  return [before, after].some((side) => !side?.words.some((text, i) => i % 2 === 0 && text.trim() !== ''));
}

function Brief({ change }: { change: Passage | null }): JSX.Element {
  if (!change) return <span class="brief muted">no change to show</span>;
  const { before, after } = change;
  // Where words were only put in, the new side says it all.
  const showsOld = before && (before.words.length > 1 || !after || after.words.length === 1);
  return (
    <span class={isRewritten(change) ? 'brief whole' : 'brief'}>
      {showsOld && (
        <del>
          <Words words={fromFirstMark(before.words)} />
        </del>
      )}
      {after && (
        <ins>
          <Words words={fromFirstMark(after.words)} />
        </ins>
      )}
    </span>
  );
}

/** What has been made of some edits, by the user or else by the wiki. Nothing while they wait. */
export function Outcome({
  line: { verdict, action, status },
}: {
  line: Pick<Line, 'verdict' | 'status'> & Partial<Line>;
}): JSX.Element {
  return (
    <>
      {verdict && <span class={`tag ${verdict}`}>{VERDICT_WORDS[verdict].toLowerCase()}</span>}
      {action ? (
        <span class="tag">{ACTION_WORDS[action]}</span>
      ) : (
        status !== 'standing' && <span class="tag">{STATUS_WORDS[status]}</span>
      )}
    </>
  );
}

interface LineProps {
  line: Line;
  threshold: number;
  isCurrent?: boolean;
  /** For a list of one editor's sessions. */
  hidesEditor?: boolean;
  onPick(line: Line): void;
}

export function LineButton({ line, threshold, isCurrent, hidesEditor, onPick }: LineProps): JSX.Element {
  const { score, name, title, editor, time, change, edits, status } = line;
  return (
    <button
      type="button"
      class={isThere(status) ? 'line' : 'line gone'}
      aria-current={isCurrent}
      onClick={() => onPick(line)}
    >
      <Score score={score} threshold={threshold} />
      <span class="line-head">
        <bdi class="name">{name ?? title}</bdi>
        {change?.place && <bdi class="place">{change.place}</bdi>}
      </span>
      <Brief change={change} />
      <span class="line-foot">
        {!hidesEditor && <bdi>{editor ?? 'hidden editor'}</bdi>}
        {edits.length > 1 && <span class="tag">{edits.length} edits</span>}
        <Outcome line={line} />
        <Time time={time} />
      </span>
    </button>
  );
}

/** In place of something that is empty, loading or failed. */
export function Blank({ title, children }: { title: string; children?: ComponentChildren }): JSX.Element {
  return (
    <div class="blank">
      <h2>{title}</h2>
      {children}
    </div>
  );
}

export const Pending = ({ what, error }: { what: string; error?: string }): JSX.Element =>
  error ? (
    <Blank title={`Cannot load ${what}`}>
      <p>{error}</p>
    </Blank>
  ) : (
    <p class="blank loading">Loading {what}…</p>
  );

export const Problems = ({ problems }: { problems: string[] }): JSX.Element => (
  <div role="status">
    {problems.map((problem) => (
      <p key={problem} class="problem">
        {problem}
      </p>
    ))}
  </div>
);
