// Talking to the desk.
import { useEffect, useRef, useState } from 'preact/hooks';

const POLL_MS = 1000;
/** A slow answer is asked for less often, so that polling takes at most a fifth of the desk's time. */
const REST_PER_ANSWER = 4;

const NO_ANSWER = 'The desk does not answer. Start it again: it has all your earlier verdicts.';

/** With a body it is a POST. Throws an error whose message is for the user. */
export async function ask<Answer>(path: string, body?: object): Promise<Answer> {
  const posted = body && {
    method: 'POST',
    headers: { 'Content-Type': 'application/json' },
    body: JSON.stringify(body),
  };
  const response = await fetch(`/api/${path}`, posted).catch(() => undefined);
  const answer = await response?.json().catch(() => undefined);
  if (!response?.ok || !answer) throw new Error(answer?.error ?? NO_ANSWER);
  return answer;
}

export interface Polled<Answer> {
  /** Undefined until the first answer for this path. */
  answer?: Answer;
  error?: string;
  /** Asks again at once, and drops any answer on its way. `meanwhile` changes what is shown until then. */
  refresh(meanwhile?: (answer: Answer) => Answer): void;
  /** Keeps what is shown as it is for a while. */
  hold(ms: number): void;
}

/** The answer to a path, kept up to date while the page is in view. Answers with the same `key` stand in for each other. */
export function usePolled<Answer>(
  path: string | null,
  { everyMs = POLL_MS, key = path } = {},
): Polled<Answer> {
  const [state, setState] = useState<{ key: string | null; answer?: Answer; error?: string }>({ key });
  const [round, setRound] = useState(0);
  const shared = useRef({ heldUntil: 0, round });

  useEffect(() => {
    if (path === null) return undefined;
    let timer = 0;
    let isEnded = false;
    async function poll(isFirst: boolean): Promise<void> {
      const askedAt = performance.now();
      const isHeld = (): boolean => !isFirst && performance.now() < shared.current.heldUntil;
      if (isFirst || !(document.hidden || isHeld())) {
        const news = await ask<Answer>(path as string).then(
          (answer) => ({ answer, error: undefined }),
          ({ message }: Error) => ({ error: message }),
        );
        if (isEnded || round !== shared.current.round) return;
        if (!isHeld()) setState((last) => ({ ...(last.key === key && last), key, ...news }));
      }
      timer = window.setTimeout(
        poll,
        Math.max(everyMs, REST_PER_ANSWER * (performance.now() - askedAt)),
        false,
      );
    }
    void poll(true);
    return () => {
      isEnded = true;
      clearTimeout(timer);
    };
  }, [path, key, everyMs, round]);

  return {
    ...(state.key === key && state),
    refresh(meanwhile) {
      if (meanwhile) setState((last) => ({ ...last, answer: last.answer && meanwhile(last.answer) }));
      setRound(++shared.current.round);
    },
    hold(ms) {
      shared.current.heldUntil = performance.now() + ms;
    },
  };
}
