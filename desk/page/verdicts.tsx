// Past verdicts, which can be changed.
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { formatCount } from '../../shared/base/wording.ts';
import {
  type DeskState,
  LINES_AT_ONCE,
  type Line,
  MOST_LINES,
  type PastVerdict,
  type PastVerdicts,
  VERDICTS,
  type Verdict,
} from '../protocol.ts';
import { Link, queryOf } from './address.tsx';
import { Blank, LineButton, Pending, Time } from './parts.tsx';
import { ask, usePolled } from './requests.ts';
import { VERDICT_WORDS } from './wording.ts';

/** The list is read once: a line whose verdict is changed would otherwise jump to the top. */
const NEVER_MS = 2 ** 30;

interface VerdictsProps {
  desk: DeskState;
  only?: Verdict;
  onPick(line: Line): void;
}

export function VerdictsView({ desk, only, onPick }: VerdictsProps): JSX.Element {
  const [limit, setLimit] = useState(LINES_AT_ONCE);
  const [changed, setChanged] = useState<Record<number, Verdict | null>>({});
  const [failure, setFailure] = useState<string>();
  const { answer, error } = usePolled<PastVerdicts>(
    `verdicts${queryOf({ verdict: only, limit: String(limit) })}`,
    { everyMs: NEVER_MS, key: only ?? '' },
  );
  const counts = usePolled<PastVerdicts>('verdicts?limit=1').answer?.counts ?? answer?.counts;

  async function change({ edits, turn }: PastVerdict, verdict: Verdict | null): Promise<void> {
    try {
      await ask('verdicts', { edits, verdict });
      setChanged((earlier) => ({ ...earlier, [turn]: verdict }));
      setFailure(undefined);
    } catch (error) {
      setFailure(`This verdict is not saved. ${(error as Error).message}`);
    }
  }

  function row(line: PastVerdict): JSX.Element {
    const verdict = line.turn in changed ? changed[line.turn] : line.verdict;
    return (
      <li key={line.turn}>
        <LineButton line={{ ...line, verdict: null }} threshold={desk.threshold} onPick={onPick} />
        <div class="choices">
          <fieldset aria-label={`Verdict on ${line.name ?? line.title}`}>
            {[...VERDICTS, null].map((name) => (
              <button
                key={name}
                type="button"
                class={name ?? 'none'}
                aria-pressed={name === verdict}
                onClick={() => name !== verdict && change(line, name)}
              >
                {name ? VERDICT_WORDS[name] : 'None'}
              </button>
            ))}
          </fieldset>
          <span class="muted">
            judged <Time time={line.givenAt} />
          </span>
        </div>
      </li>
    );
  }

  return (
    <main class="sheet">
      <header>
        <h2>Your verdicts</h2>
        <a class="command" href="/verdicts.csv" download="verdicts.csv">
          Download as CSV
        </a>
      </header>
      <nav class="tabs" aria-label="Kind of verdict">
        {[undefined, ...VERDICTS].map((name) => (
          <Link
            key={name}
            href={`/verdicts${queryOf({ verdict: name })}`}
            aria-current={name === only && 'page'}
          >
            {name ? VERDICT_WORDS[name] : 'All'}{' '}
            {name && counts && <span class="muted">{formatCount(counts[name])}</span>}
          </Link>
        ))}
      </nav>
      {failure && (
        <p class="message error" role="alert">
          {failure}
        </p>
      )}
      {!answer ? (
        <Pending what="the verdicts" error={error} />
      ) : answer.lines.length === 0 ? (
        <Blank title={only ? 'None of this kind' : 'No verdicts yet'}>
          <p>What you decide in the queue is listed here, and can be changed.</p>
        </Blank>
      ) : (
        <ol class="past">{answer.lines.map(row)}</ol>
      )}
      {answer?.hasMore &&
        (limit < MOST_LINES ? (
          <button type="button" class="plain" onClick={() => setLimit(limit + LINES_AT_ONCE)}>
            Show more
          </button>
        ) : (
          <p class="note">The CSV file has the earlier ones.</p>
        ))}
    </main>
  );
}
