// Everything that the user can do is a key and a button.
import type { JSX } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { type Action, type DeskState, isThere } from '../protocol.ts';
import type { Review } from './review.ts';

export const KEYS = {
  next: {
    key: 'j',
    also: 'ArrowRight',
    label: 'Next',
    help: 'The next session, with no verdict on this one',
  },
  previous: { key: 'k', also: 'ArrowLeft', label: 'Previous', help: 'The one before' },
  good: { key: 'g', label: 'Good', help: 'These edits are fine' },
  vandalism: { key: 'v', label: 'Vandalism', help: 'These edits are bad. This changes nothing on the wiki' },
  skip: {
    key: 's',
    label: 'Skip',
    help: 'You cannot tell: they leave the queue and teach the model nothing',
  },
  takeBack: { key: 'z', label: 'Take back', help: 'Forget your last verdict, and look again' },
  rollback: {
    key: 'r',
    label: 'Roll back',
    help: "Revert all of this editor's latest edits of the page, and call them vandalism",
  },
  undo: { key: 'u', label: 'Undo', help: 'Revert these edits, keep later ones, and call them vandalism' },
  patrol: { key: 'p', label: 'Patrol', help: 'Mark them as patrolled on the wiki, and call them good' },
  diff: { key: 'd', label: 'Diff', help: 'Open the diff on the wiki' },
  unseen: { key: 'n', label: 'Show', help: 'Show the edits that this editor has added since' },
  search: { key: '/', label: 'Search', help: 'Search the queue. Enter leaves the box' },
  help: { key: '?', label: 'Help', help: 'This list' },
} satisfies Record<string, { key: string; also?: string; label: string; help: string }>;

/** In screens. The browser would scroll whatever has the focus, which is seldom the session. */
const SCROLLS: Record<string, number> = { ArrowDown: 0.25, ArrowUp: -0.25, PageDown: 0.9, PageUp: -0.9 };

type Name = keyof typeof KEYS;

/** A command with neither cannot be given just now. */
export type Commands = Partial<Record<Name, { run?: () => void; link?: string }>>;

export function commandsOf(review: Review, { account }: DeskState): Commands {
  const { session, lines, hand } = review;
  const when = (isPossible: unknown, run: () => void): Commands[Name] => (isPossible ? { run } : {});
  const isLive = session?.edits.some(({ status }) => isThere(status));
  const onWiki = (action: Action, isPossible: unknown): Commands[Name] =>
    account?.may.includes(action)
      ? when(isPossible, () => review.act(action))
      : { link: session?.links?.[action] };
  return {
    next: when(hand && lines.at(-1)?.session !== hand.session, () => review.move(1)),
    previous: when(hand && lines[0].session !== hand.session, () => review.move(-1)),
    good: when(session, () => review.judge('good')),
    vandalism: when(session, () => review.judge('vandalism')),
    skip: when(session, () => review.judge('skipped')),
    takeBack: { run: review.takeBack },
    rollback: onWiki('rollback', session),
    undo: onWiki('undo', isLive),
    patrol: onWiki('patrol', session),
    diff: { link: session?.links?.diff },
    unseen: when(session?.unseen.length, review.showUnseen),
  };
}

/** On a keyboard of another script, the letter that the key has in Latin. */
const keyOf = ({ key, code }: KeyboardEvent): string =>
  key.length > 1 ? key : /[ -~]/.test(key) ? key.toLowerCase() : code.replace(/^Key/, '').toLowerCase();

export function useKeys(commands: Commands): void {
  const current = useRef(commands);
  current.current = commands;
  useEffect(() => {
    function onKey(event: KeyboardEvent): void {
      const { target, ctrlKey, metaKey, altKey, repeat } = event;
      const isTyping = target instanceof HTMLInputElement && target.type === 'search';
      const isChoosing = target instanceof HTMLSelectElement && event.key.startsWith('Arrow');
      if (ctrlKey || metaKey || altKey || isTyping || isChoosing) return;
      const pressed = keyOf(event);
      const pane = document.querySelector(
        'body:not(:has(dialog[open])) :is(.review:not(.listing) .pane, .sheet)',
      );
      if (pane && pressed in SCROLLS) {
        event.preventDefault();
        pane.scrollBy(0, SCROLLS[pressed] * pane.clientHeight);
      }
      const name = (Object.keys(KEYS) as Name[]).find(
        (name) => KEYS[name].key === pressed || ('also' in KEYS[name] && KEYS[name].also === pressed),
      );
      if (!name || (document.querySelector('dialog[open]') && name !== 'help')) return;
      event.preventDefault();
      // A key that is held down must not judge what the user has not seen.
      if (repeat && name !== 'next' && name !== 'previous') return;
      const { run, link } = current.current[name] ?? {};
      if (link) open(link, '_blank', 'noreferrer');
      run?.();
    }
    addEventListener('keydown', onKey);
    return () => removeEventListener('keydown', onKey);
  }, []);
}

export function CommandButton({ name, commands }: { name: Name; commands: Commands }): JSX.Element {
  const { key, label, help } = KEYS[name];
  const { run, link } = commands[name] ?? {};
  const shared = { class: `command ${name}`, 'aria-label': label, 'aria-keyshortcuts': key };
  const face = (
    <>
      <span>{label}</span>
      <kbd>{key}</kbd>
    </>
  );
  return link ? (
    <a
      {...shared}
      href={link}
      target="_blank"
      rel="noreferrer"
      title="Opens the wiki, since the desk has no login that may do this"
    >
      {face}
    </a>
  ) : (
    // The second click of a double click would land on the next session.
    <button
      {...shared}
      type="button"
      title={help}
      disabled={!run}
      onClick={({ detail }) => (detail < 2 || name === 'next' || name === 'previous') && run?.()}
    >
      {face}
    </button>
  );
}

export function Help({ desk, onClose }: { desk: DeskState; onClose(): void }): JSX.Element {
  const dialog = useRef<HTMLDialogElement>(null);
  useEffect(() => dialog.current?.showModal(), []);
  return (
    <dialog ref={dialog} onClose={onClose} closedby="any" aria-labelledby="help">
      <header>
        <h2 id="help">How the desk works</h2>
        <button type="button" class="plain" onClick={onClose}>
          Close
        </button>
      </header>
      <p>
        The queue lists sessions, worst first. A session is one editor's run of edits on one page. What others
        revert, overwrite or patrol leaves the queue, but the session in hand stays until you move on. Its
        worst edit comes first, and ↑ and ↓ scroll it.
      </p>
      <dl>
        {Object.values(KEYS).map(({ key, label, help }) => (
          <div key={key}>
            <dt>
              <kbd>{key}</kbd>
            </dt>
            <dd>
              <b>{label}</b> {help}
            </dd>
          </div>
        ))}
      </dl>
      <p class="note">
        {desk.account
          ? `Roll back, undo and patrol act on the wiki at once, as ${desk.account.name}.`
          : 'The desk is not logged in, so roll back, undo and patrol open the wiki. winnower patrol --help says how to log in.'}
      </p>
    </dialog>
  );
}
