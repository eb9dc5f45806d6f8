// The session in hand.
import type { JSX } from 'preact';
import { countOf } from '../../shared/base/wording.ts';
import type { ShownValue } from '../../shared/report/queue-words.ts';
import { isThere, type Line, type Passage, type Session, type ShownEdit } from '../protocol.ts';
import { WikiLink } from './address.tsx';
import { isRewritten, LineButton, Outcome, Score, Time, Words } from './parts.tsx';
import { EDITOR_WORDS, exactTime } from './wording.ts';

const ACTION_WORDS = { add: 'added', remove: 'removed', change: 'changed' };
/** Values longer than this are read as text, in a smaller type. */
const SHORT_VALUE = 90;

function Value({ value, entityUrl }: { value: ShownValue; entityUrl: string | null }): JSX.Element {
  const { words, id } = value;
  return (
    <span>
      <Words words={words} />
      {id && id !== words.join('') && ' '}
      {id && (
        <WikiLink class="id" href={entityUrl && entityUrl + id}>
          {id === words.join('') ? entityUrl && ' open' : id}
        </WikiLink>
      )}
    </span>
  );
}

function Change({ change, entityUrl }: { change: Passage; entityUrl: string | null }): JSX.Element {
  const { place, action, before, after, note, context } = change;
  const isLong = [before, after].some((side) => side && side.words.join('').length > SHORT_VALUE);
  return (
    <li class={`change${isLong ? ' long' : ''}${isRewritten(change) ? ' whole' : ''}`}>
      <h3>
        <bdi>{place || 'text'}</bdi> <span class="muted">{ACTION_WORDS[action]}</span>
      </h3>
      {context && (
        <p class="context" dir="auto">
          {context}
        </p>
      )}
      <div class="sides">
        {before && (
          <del>
            <Value value={before} entityUrl={entityUrl} />
          </del>
        )}
        {after && (
          <ins>
            <Value value={after} entityUrl={entityUrl} />
          </ins>
        )}
      </div>
      {note && <p class="note">{note}</p>}
    </li>
  );
}

interface EditProps {
  edit: ShownEdit;
  /** Its place in time. Absent for a session of one edit. */
  ordinal?: string;
  threshold: number;
  entityUrl: string | null;
}

function Edit({ edit, ordinal, threshold, entityUrl }: EditProps): JSX.Element {
  const { changes, unlisted, comment, status, url } = edit;
  const nothing =
    status === 'hidden'
      ? 'The wiki has hidden this revision or the one before it, so the desk no longer shows it.'
      : 'It adds and removes nothing, though it may change the order or the spacing. The diff shows it.';
  return (
    <section class={isThere(status) ? 'edit' : 'edit gone'}>
      {ordinal && (
        <WikiLink class="own-score" href={url} title={`This edit's diff, of ${exactTime(edit.time)}`}>
          <Score score={edit.score} threshold={threshold} />
          {ordinal}
        </WikiLink>
      )}
      <ul>
        {changes.map((change, i) => (
          <Change key={i} change={change} entityUrl={entityUrl} />
        ))}
      </ul>
      {changes.length === 0 && <p class="note">{nothing}</p>}
      {unlisted > 0 && (
        <p class="note">
          <WikiLink href={url}>The diff has {countOf(unlisted, 'more change')}.</WikiLink>
        </p>
      )}
      {comment && (
        <p class="note comment">
          Summary: <bdi>{comment}</bdi>
        </p>
      )}
      {ordinal && (
        <p class="outcome">
          <Outcome line={edit} />
        </p>
      )}
    </section>
  );
}

interface SessionProps {
  session: Session;
  threshold: number;
  onPick(line: Line): void;
}

export function SessionInHand({ session, threshold, onPick }: SessionProps): JSX.Element {
  const { line, edits, reasons, others, links, entityUrl } = session;
  // It comes first, where it is seen with no scrolling. Scores never change, so neither does the order.
  const worst = edits.reduce((a, b) => (b.score > a.score ? b : a));
  return (
    <article class="session">
      <header>
        <Score score={line.score} threshold={threshold} />
        <h2>
          <WikiLink href={links?.page}>
            <bdi>{line.name ?? line.title}</bdi>
          </WikiLink>{' '}
          {line.name && <span class="id">{line.title}</span>}
        </h2>
        <p class="byline">
          <WikiLink href={line.editor && links?.editor}>
            <bdi>{line.editor ?? 'hidden editor'}</bdi>
          </WikiLink>
          <span class="tag">{EDITOR_WORDS[line.editorKind]}</span>
          {edits.length > 1 && <span class="tag">{edits.length} edits</span>}
          <Time time={edits[edits.length - 1].time} />
          {links && (
            <span class="links">
              <WikiLink href={links.diff}>Diff</WikiLink>
              <WikiLink href={links.history}>History</WikiLink>
            </span>
          )}
        </p>
      </header>
      <div class="edits">
        {[worst, ...edits.filter((edit) => edit !== worst)].map((edit) => (
          <Edit
            key={edit.id}
            edit={edit}
            threshold={threshold}
            entityUrl={entityUrl}
            ordinal={edits.length > 1 ? `${edits.indexOf(edit) + 1} of ${edits.length}` : undefined}
          />
        ))}
      </div>
      <footer>
        <section>
          <h3>Why this score</h3>
          <ul class="reasons">
            {reasons.map((reason) => (
              <li key={reason}>{reason}</li>
            ))}
          </ul>
          {reasons.length === 0 && <p class="note">Nothing in it stands out to the model.</p>}
        </section>
        <section>
          <h3>Other recent edits by this editor</h3>
          {others.map((other) => (
            <LineButton key={other.session} line={other} threshold={threshold} hidesEditor onPick={onPick} />
          ))}
          {others.length === 0 && <p class="note">The desk has seen none.</p>}
        </section>
      </footer>
    </article>
  );
}
