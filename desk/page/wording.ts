import type { Action, EditorKind, Status, Verdict } from '../protocol.ts';

export const STATUS_WORDS: Record<Status, string> = {
  standing: 'still there',
  partly: 'partly gone',
  reverted: 'reverted',
  overwritten: 'overwritten',
  withdrawn: 'changed again by its editor',
  deleted: 'page deleted',
  hidden: 'hidden by the wiki',
  unread: 'not read',
};

export const VERDICT_WORDS: Record<Verdict, string> = {
  good: 'Good',
  vandalism: 'Vandalism',
  skipped: 'Skipped',
};

export const ACTION_WORDS: Record<Action, string> = {
  rollback: 'rolled back',
  undo: 'undone',
  patrol: 'patrolled',
};

export const EDITOR_WORDS: Record<EditorKind, string> = {
  anonymous: 'logged out',
  registered: 'account',
  bot: 'bot',
};

const UNITS: [seconds: number, name: string][] = [
  [365 * 86_400, 'yr'],
  [86_400, 'd'],
  [3600, 'h'],
  [60, 'min'],
];

export function duration(seconds: number): string {
  const [size, name] = UNITS.find(([size]) => seconds >= size) ?? [1, 's'];
  return `${Math.floor(seconds / size)} ${name}`;
}

export function ago(time: number): string {
  const seconds = Date.now() / 1000 - time;
  return seconds < 60 ? 'just now' : `${duration(seconds)} ago`;
}

export const exactTime = (time: number): string =>
  `${new Date(1000 * time).toISOString().slice(0, 19).replace('T', ' ')} UTC`;

export const percent = (part: number, whole: number): string => `${Math.round((100 * part) / whole)} %`;
