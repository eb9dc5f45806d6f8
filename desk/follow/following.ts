// All that a desk does by itself while it is open.
import { setTimeout as sleep } from 'node:timers/promises';
import { CALLS_PER_MINUTE } from '../../shared/live/call-budget.ts';
import type { Service } from '../../shared/live/retry-policy.ts';
import type { Desk } from '../desk.ts';
import type { Health } from '../protocol.ts';
import { now } from '../store/database.ts';
import { backlog } from '../store/edits.ts';
import { prune } from '../store/pruning.ts';
import { listen } from './listening.ts';
import { scoreWaiting } from './scoring.ts';
import { Troubles } from './troubles.ts';

const PRUNE_MS = { idle: 60_000, busy: 100 };
/** A delay shorter than this is not worth a word. */
const NOTICED_SECONDS = 30;

export const NO_CONTACT = `Without --contact, Wikimedia allows ${CALLS_PER_MINUTE.withoutContact} calls a minute in place of ${CALLS_PER_MINUTE.withContact}.`;

export class Following {
  readonly troubles: Troubles;
  /** Of the last news, in seconds. Undefined before the first. */
  private age?: number;
  private apiNote = '';

  constructor(private readonly service: Service) {
    this.troubles = new Troubles(service);
  }

  /** For the API's client, whose notes of trouble the page shows too. */
  get apiService(): Service {
    const note = (message: string): void => {
      this.apiNote = message;
      this.service.note(message);
    };
    return { ...this.service, note };
  }

  health({ db, api }: Pick<Desk, 'db' | 'api'>): Health {
    const { waiting, since, unread } = backlog(db);
    const [streamLag, fetchLag] = [this.age ?? 0, since === null ? 0 : now() - since];
    const isStarved = fetchLag > NOTICED_SECONDS && api?.budget.perMinute === CALLS_PER_MINUTE.withoutContact;
    const isDown = this.troubles.has('stream') || api?.isFailing;
    const behind = Math.max(streamLag, fetchLag);
    return {
      stream: !api ? 'offline' : isDown ? 'down' : this.age === undefined ? 'connecting' : 'live',
      behindSeconds: behind > NOTICED_SECONDS ? Math.round(behind) : 0,
      waiting,
      unread,
      problems: [...this.troubles.all, ...(api?.isFailing ? [this.apiNote] : isStarved ? [NO_CONTACT] : [])],
    };
  }

  /** Ends with the service's signal. */
  async run(desk: Desk, stream: URL | undefined, keepDays: number): Promise<void> {
    const { db, api, scorer, names, subject, filter } = desk;
    const { troubles, service } = this;
    const { signal } = service;
    const parts = [
      troubles.keepRunning('pruning', async (isWell) => {
        for (;;) {
          const isBusy = prune(db, keepDays);
          isWell();
          await sleep(isBusy ? PRUNE_MS.busy : PRUNE_MS.idle, undefined, { signal });
        }
      }),
      subject.hasEntities &&
        troubles.keepRunning('names', (isWell) => names.fetchWanted(api, signal, isWell)),
    ];
    if (api && stream) {
      const listening = { ...service, note: (message: string) => troubles.report('stream', message) };
      const scoring = { ...service, db, api, scorer, names, hasEntities: subject.hasEntities };
      parts.push(
        troubles.keepRunning('stream', (isWell) =>
          listen(db, { wiki: subject.wiki, stream, api }, filter, listening, (age) => {
            this.age = age;
            isWell();
          }),
        ),
        troubles.keepRunning('scoring', (isWell) => scoreWaiting(scoring, isWell)),
      );
    }
    await Promise.all(parts);
  }
}
