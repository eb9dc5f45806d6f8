import type { Random } from '../../../shared/base/random.ts';
import { skewed } from './vocabulary.ts';

export interface Editor {
  kind: 'bot' | 'regular' | 'newcomer' | 'anonymous';
  /** An account's name or an IP address. */
  name: string;
  /** 0 for an IP address. */
  id: number;
}

const BOTS = 8;
const REGULARS = 400;
const PATROLLERS = 12;
const WEEK = 7 * 86_400;

const bot = (n: number): Editor => ({ kind: 'bot', name: `Simulated${n}Bot`, id: 1 + n });
const regular = (n: number): Editor => ({ kind: 'regular', name: `Regular ${n}`, id: 100 + n });

export const BATCH_EDITOR: Editor = { kind: 'newcomer', name: 'Newcomer with a tool', id: 999 };

export const patroller = (random: Random): Editor => regular(random.below(PATROLLERS));

/** The rows of a `--users` file. The last bots have no flag. */
export function userGroups(): string[] {
  return [
    ...Array.from({ length: BOTS - 2 }, (_, n) => `${bot(n).id},bot`),
    ...Array.from(
      { length: PATROLLERS },
      (_, n) => `${regular(n).id},${n % 3 === 0 ? 'sysop' : 'rollbacker'}`,
    ),
  ];
}

/**
 * Newcomers and anonymous editors are active for one week. Vandals favour some of a week's names, so that an
 * editor's past says something, and share all of them with editors of good faith.
 */
function visitor(
  kind: 'newcomer' | 'anonymous',
  vandal: boolean,
  time: number,
  perWeek: number,
  random: Random,
): Editor {
  const n = Math.floor(time / WEEK) * perWeek + (vandal ? skewed(random, perWeek) : random.below(perWeek));
  if (kind === 'newcomer') return { kind, name: `Newcomer ${n}`, id: 1000 + n };
  // From the block that is set aside for documentation.
  const groups = [n >>> 16, n & 0xffff].map((group) => group.toString(16).toUpperCase());
  return { kind, name: `2001:DB8:${groups.join(':')}:0:0:0:1`, id: 0 };
}

export function pickEditor(vandal: boolean, time: number, visitorsPerWeek: number, random: Random): Editor {
  const draw = random.next();
  if (draw < (vandal ? 0.7 : 0.13)) return visitor('anonymous', vandal, time, visitorsPerWeek, random);
  if (draw < (vandal ? 0.96 : 0.2)) return visitor('newcomer', vandal, time, visitorsPerWeek, random);
  if (vandal || draw < 0.55)
    return regular(vandal ? PATROLLERS + random.below(REGULARS - PATROLLERS) : skewed(random, REGULARS));
  return bot(skewed(random, BOTS));
}
