// How well the scores agree with verdicts and with reverts.
import type { JSX } from 'preact';
import { countOf, formatCount } from '../../shared/base/wording.ts';
import type { Agreement, Agreements, DeskState } from '../protocol.ts';
import { Pending } from './parts.tsx';
import { usePolled } from './requests.ts';
import { percent } from './wording.ts';

const POLL_MS = 10_000;
/** With fewer edits of either kind, a figure is mostly chance. */
const FEW = 20;

interface CardProps {
  title: string;
  agreement: Agreement;
  /** What is said of a bad edit. */
  bad: string;
  empty: string;
  caveat: string;
}

function Card({ title, agreement, bad: word, empty, caveat }: CardProps): JSX.Element {
  const { edits, bad, rocAuc, anonymousRocAuc, flagged, caught, bands } = agreement;
  const figures = [
    [flagged > 0 ? percent(caught, flagged) : '–', `of suspect edits were ${word}`],
    [bad > 0 ? percent(caught, bad) : '–', `of those ${word} were suspect`],
    [
      rocAuc?.toFixed(2) ?? '–',
      `ROC-AUC${anonymousRocAuc === null ? '' : `; “logged out” alone has ${anonymousRocAuc.toFixed(2)}`}`,
    ],
  ];
  return (
    <section class="card">
      <h3>{title}</h3>
      <p class="note">
        {edits === 0 ? empty : `${countOf(edits, 'edit')}, ${formatCount(bad)} ${word}.`}
        {edits > 0 && Math.min(bad, edits - bad) < FEW && ' That is too few to trust these figures.'}
      </p>
      {edits > 0 && (
        <>
          <dl class="figures">
            {figures.map(([figure, meaning]) => (
              <div key={meaning}>
                <dt>{figure}</dt>
                <dd>{meaning}</dd>
              </div>
            ))}
          </dl>
          <table>
            <thead>
              <tr>
                <th>Score</th>
                <th>Share {word}</th>
                <th>Edits</th>
              </tr>
            </thead>
            <tbody>
              {bands.toReversed().map((band) => (
                <tr key={band.from} class={band.edits === 0 ? 'muted' : undefined}>
                  <td>
                    {band.from.toFixed(1)} to {band.to.toFixed(1)}
                  </td>
                  <td>
                    <span class="share">
                      <span class="track">
                        <span style={{ width: `${(100 * band.bad) / (band.edits || 1)}%` }} />
                      </span>
                      {band.edits > 0 ? percent(band.bad, band.edits) : '–'}
                    </span>
                  </td>
                  <td>{formatCount(band.edits)}</td>
                </tr>
              ))}
            </tbody>
          </table>
          <p class="note">{caveat}</p>
        </>
      )}
    </section>
  );
}

export function AgreementView({ desk }: { desk: DeskState }): JSX.Element {
  const { answer, error } = usePolled<Agreements>('agreement', { everyMs: POLL_MS });
  return (
    <main class="sheet">
      <header>
        <h2>Can the scores be trusted?</h2>
      </header>
      <p class="lead">
        An edit is suspect from a score of {desk.threshold.toFixed(2)}. ROC-AUC is the chance that a bad edit
        scores above a good one: 0.5 is a guess, and 1 is perfect.
        {desk.isSimulated && ' These figures are of simulated edits.'}
      </p>
      {answer ? (
        <>
          <div class="cards">
            <Card
              title="Against your verdicts"
              agreement={answer.verdicts}
              bad="judged vandalism"
              empty="Judge some edits in the queue, and their figures will show here."
              caveat="You see the worst first, so these edits are no fair sample of the wiki."
            />
            <Card
              title="Against reverts"
              agreement={answer.reverts}
              bad="reverted"
              empty="The desk has scored no edit yet."
              caveat="Your own reverts count too. A bad edit that nobody has reverted yet counts as good."
            />
          </div>
          {answer.training && (
            <section class="card">
              <h3>Train a model of your own</h3>
              <p class="note">
                It learns from your verdicts and these reverts, and its report compares it with the scores
                here, on later edits. Then start the desk with <code>--model my-model</code>.
              </p>
              <pre>{answer.training}</pre>
            </section>
          )}
        </>
      ) : (
        <Pending what="the figures" error={error} />
      )}
    </main>
  );
}
