// A desk that has to fetch and score every edit of a simulated Wikidata at its busiest.
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Editors } from '../../desk/demo/editors.ts';
import type { StandInWiki } from '../../desk/demo/stand-in.ts';
import type { DeskState } from '../../desk/protocol.ts';
import { Database } from '../../desk/store/database.ts';
import { DESK_DATABASE } from '../../runtime/desk-folder.ts';
import { Random } from '../../shared/base/random.ts';
import { CALLS_PER_MINUTE } from '../../shared/live/call-budget.ts';
import { atMost, type Result } from '../measure.ts';
import { openDesk } from './open-desk.ts';

const EDITS_PER_SECOND = 50;
const API_LATENCY_MS = 150;
const LONGEST_DRAIN_SECONDS = 120;

const median = (values: number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];

/** `flags` point a desk at `wiki`, and keep its state in `folder`. */
export async function flood(
  wiki: StandInWiki,
  flags: string[],
  folder: string,
  seconds: number,
): Promise<Result[]> {
  const calls: number[] = [];
  let mostIds = 0;
  wiki.onCall = (parameters) => {
    calls.push(performance.now());
    mostIds = Math.max(mostIds, (parameters.get('revids') ?? parameters.get('ids') ?? '').split('|').length);
    return sleep(API_LATENCY_MS);
  };
  const desk = await openDesk('patrol', ...flags, '--bots', '--patrolled');
  const waiting = async (): Promise<number> => (await desk.ask<DeskState>('state')).health.waiting;
  const editors = new Editors(wiki, new Random(1), 0);
  const [startedAt, cpuAtStart] = [performance.now(), desk.cpuSeconds()];
  const elapsed = (): number => (performance.now() - startedAt) / 1000;
  let saved = 0;
  const editing = setInterval(() => {
    while (saved < EDITS_PER_SECOND * Math.min(seconds, elapsed())) saved += editors.playSession(Date.now());
  }, 20);

  const megabytes: number[] = [];
  let mostWaiting = 0;
  while (elapsed() < seconds) {
    // As an open page does, which also makes the desk ask for names.
    await Promise.all([desk.ask('queue'), sleep(1000)]);
    megabytes.push(desk.megabytes());
    mostWaiting = Math.max(mostWaiting, await waiting());
  }
  clearInterval(editing);
  do await sleep(200);
  while ((await waiting()) > 0 && elapsed() < seconds + LONGEST_DRAIN_SECONDS);
  const load = (desk.cpuSeconds() - cpuAtStart) / seconds;
  await desk.stop();

  const db = new Database(join(folder, DESK_DATABASE));
  const scored = db.value<number>('SELECT count(score) FROM edits') ?? 0;
  db.close();
  const busiest = Math.max(
    ...calls.map((from) => calls.filter((at) => at >= from && at < from + 60_000).length),
  );
  const [early, late] = [1, 4].map((fifth) =>
    median(megabytes.slice((fifth * megabytes.length) / 5, ((fifth + 1) * megabytes.length) / 5)),
  );
  const what = `${EDITS_PER_SECOND} edits a second for ${seconds} s`;
  return [
    atMost(`${what}: not scored, of ${saved}`, saved - scored, 0, 'edits'),
    atMost(`${what}: the longest backlog`, mostWaiting / EDITS_PER_SECOND, 5, 's'),
    atMost(`${what}: the busiest minute`, busiest, CALLS_PER_MINUTE.withContact, 'calls'),
    atMost(`${what}: the largest call`, mostIds, 50, 'ids'),
    atMost(`${what}: CPU`, 100 * load, 100, '% of a core'),
    {
      what: `${what}: memory in the last fifth`,
      ours: `${late.toFixed(0)} MB`,
      peer: `the second fifth: ${early.toFixed(0)} MB`,
      ratio: `${(late / early).toFixed(2)}×`,
      target: '≤ 1.25×',
      met: late <= 1.25 * early,
    },
  ];
}
