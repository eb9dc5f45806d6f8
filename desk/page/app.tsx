import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { countOf } from '../../shared/base/wording.ts';
import { type DeskState, FILTERS, type Filters, type Health, type Line, VERDICTS } from '../protocol.ts';
import { go, Link, queryOf, useAddress } from './address.tsx';
import { AgreementView } from './agreement.tsx';
import { CommandButton, type Commands, commandsOf, Help, useKeys } from './commands.tsx';
import { Pending, Problems } from './parts.tsx';
import { QueueView } from './queue.tsx';
import { usePolled } from './requests.ts';
import { useReview } from './review.ts';
import { VerdictsView } from './verdicts.tsx';
import { duration } from './wording.ts';

const STREAM_WORDS = {
  connecting: 'Connecting',
  live: 'Live',
  down: 'Not following',
  offline: "A run's queue",
};

function Pulse({ health, isGone }: { health: Health; isGone: boolean }): JSX.Element {
  const { stream, behindSeconds, waiting, unread } = health;
  const [kind, text] = isGone
    ? ['down', 'Desk stopped']
    : stream === 'live' && behindSeconds > 0
      ? ['behind', `${duration(behindSeconds)} behind`]
      : [stream, STREAM_WORDS[stream]];
  const details = [
    behindSeconds > 0 && waiting > 0 && `${countOf(waiting, 'edit')} to fetch`,
    unread > 0 && `${countOf(unread, 'edit')} hidden or unreadable`,
  ].filter(Boolean);
  return (
    <p class={`pulse ${kind}`} title={details.join(', ')}>
      {text}
      {details.length > 0 && <span class="wide muted">{details.join(', ')}</span>}
    </p>
  );
}

export function App(): JSX.Element {
  const { pathname, searchParams } = useAddress();
  const { answer: desk, error } = usePolled<DeskState>('state');
  const [showsHelp, setShowsHelp] = useState(false);
  const isQueue = pathname === '/';
  // The other views keep the queue's filters, for the way back.
  const filters = useRef<Filters>({});
  if (isQueue)
    filters.current = Object.fromEntries(FILTERS.map((name) => [name, searchParams.get(name) ?? undefined]));
  const query = queryOf(filters.current);
  const review = useReview(query, isQueue);
  const commands: Commands = {
    ...(desk && isQueue && commandsOf(review, desk)),
    search: { run: () => document.querySelector<HTMLElement>('[name="q"]')?.focus() },
    help: { run: () => setShowsHelp(!showsHelp) },
  };
  useKeys(commands);
  useEffect(() => {
    if (desk) document.title = `${desk.name} · Winnower`;
  }, [desk?.name]);
  if (!desk) return <Pending what="the desk" error={error} />;

  function takeInHand(line: Line): void {
    review.pick(line);
    go(`/${query}`);
  }
  const views = [
    ['/', query, 'Queue'],
    ['/verdicts', '', 'Verdicts'],
    ['/agreement', '', 'Agreement'],
  ];
  const only = VERDICTS.find((name) => name === searchParams.get('verdict'));
  const halt = desk.health.stream === 'down' ? 'No new edits come in for now. ' : '';
  const problems = error
    ? [error]
    : desk.health.problems.map((problem, i) => (i === 0 ? halt : '') + problem);
  return (
    <>
      <header class="top">
        <h1>
          <img src="/icon.svg" alt="Winnower" />
          <bdi>{desk.name}</bdi>
          {desk.isSimulated && <span class="tag">simulated</span>}
        </h1>
        <nav class="tabs" aria-label="Views">
          {views.map(([path, search, label]) => (
            <Link key={path} href={path + search} aria-current={path === pathname && 'page'}>
              {label}
            </Link>
          ))}
        </nav>
        <Pulse health={desk.health} isGone={Boolean(error)} />
        <bdi class="wide muted">{desk.account?.name ?? 'Not logged in'}</bdi>
        <CommandButton name="help" commands={commands} />
      </header>
      {isQueue ? (
        <QueueView
          desk={desk}
          filters={filters.current}
          review={review}
          commands={commands}
          problems={problems}
        />
      ) : pathname === '/verdicts' ? (
        <VerdictsView key={only} desk={desk} only={only} onPick={takeInHand} />
      ) : (
        <AgreementView desk={desk} />
      )}
      {!isQueue && <Problems problems={problems} />}
      {showsHelp && <Help desk={desk} onClose={() => setShowsHelp(false)} />}
    </>
  );
}
