// What watch, patrol and score share: the flags that name a wiki and a model, and how they talk and stop.
import { InvalidArgumentError, Option } from 'commander';
import { printable } from '../shared/base/wording.ts';

export interface WikiFlags {
  model?: string;
  wiki?: string;
  api?: URL;
  contact?: string;
}

export interface FollowFlags {
  stream?: URL;
  namespace?: number[];
  /** Seconds since 1970. */
  since?: number;
  bots?: boolean;
  patrolled?: boolean;
}

export function parsedAs<Value>(
  expected: string,
  isValid: (text: string) => boolean,
  parse: (text: string) => Value,
): (text: string) => Value {
  return (text: string): Value => {
    if (!isValid(text)) throw new InvalidArgumentError(`Expected ${expected}.`);
    return parse(text);
  };
}

const SECONDS_IN: Record<string, number> = { s: 1, m: 60, min: 60, h: 3600, d: 86_400, w: 604_800 };

/** A time without a zone is UTC, as on the wikis. */
function secondsAt(text: string): number {
  const [, count, unit] = /^(\d+(?:\.\d+)?) ?(s|m|min|h|d|w)$/.exec(text.toLowerCase()) ?? [];
  if (unit) return Date.now() / 1000 - Number(count) * SECONDS_IN[unit];
  return /^\d{4}-\d\d-\d\d/.test(text)
    ? Date.parse(text.replace(/[T ]([\d:.]+)$/, 'T$1Z')) / 1000
    : Number.NaN;
}

const address = parsedAs(
  'an http(s) URL',
  (text) => /^https?:/i.test(text) && URL.canParse(text),
  (text) => new URL(text),
);
const numbers = parsedAs(
  'numbers such as 0,14',
  (text) => /^\d+(, ?\d+)*$/.test(text),
  (text) => text.split(',').map(Number),
);
const database = parsedAs(
  'a database name such as dewiki',
  (text) => /^\w[\w-]*$/.test(text),
  (text) => text.toLowerCase(),
);
const contact = parsedAs('an e-mail address or URL, in ASCII', (text) => /^[ -~]+$/.test(text), String);
const pastTime = parsedAs(
  'an age such as 90m, 6h or 2d, or a past time such as 2026-03-01T12:00',
  (text) => secondsAt(text) > 0 && secondsAt(text) <= Date.now() / 1000,
  secondsAt,
);

export const share = parsedAs(
  'a number from 0 to 1',
  (text) => Number(text) >= 0 && Number(text) <= 1,
  Number,
);

export const wholeNumber = parsedAs('a whole number', (text) => /^\d{1,15}$/.test(text), Number);

export const wikiOptions = (): Option[] => [
  new Option('--model <file>', "a model.json, or its run's folder (default: the wiki's starter model)"),
  new Option(
    '--wiki <name>',
    'such as dewiki (default: wikidatawiki, or enwiki for a model of winnower edits)',
  ).argParser(database),
  new Option('--api <url>', "the wiki's api.php (default: Wikimedia's for that wiki)").argParser(address),
  new Option(
    '--contact <address>',
    'your e-mail address or user page, for which Wikimedia allows 20 times the calls',
  ).argParser(contact),
];

/** Both spellings of a filter work, and the help lists the one that changes the default. */
function filterOptions(name: string, what: string, isTaken: boolean): Option[] {
  return [
    new Option(`--${name}`, `also score ${what}`).hideHelp(isTaken),
    new Option(`--no-${name}`, `leave out ${what}`).hideHelp(!isTaken),
  ];
}

export const followOptions = (takesAll: boolean): Option[] => [
  new Option(
    '--stream <url>',
    "server-sent events, or an api.php to poll (default: Wikimedia's stream for its own wikis, else --api)",
  ).argParser(address),
  new Option('--since <age>', 'start this far back, such as 6h').argParser(pastTime),
  new Option('--namespace <n,…>', 'score only these namespaces; 0 holds the articles').argParser(numbers),
  ...filterOptions('bots', "bots' edits", takesAll),
  ...filterOptions('patrolled', 'edits that are patrolled when they are saved', takesAll),
];

export const note = (message: string): void => console.error(printable(message));

/** Aborts at Ctrl-C. A second signal finds no handler, and ends the process at once. */
export function stopOnSignal(): AbortController {
  const stop = new AbortController();
  for (const name of ['SIGINT', 'SIGTERM']) process.once(name, () => stop.abort());
  return stop;
}

const languages = parsedAs(
  'language codes such as de,en',
  (text) => /^[a-z]{2,8}([-_][a-z\d]{1,9})*(, ?[a-z]{2,8}([-_][a-z\d]{1,9})*)*$/i.test(text),
  (text) => text.toLowerCase().replaceAll('_', '-').split(/, ?/),
);

export function languageOption(): Option {
  const { LC_ALL, LC_MESSAGES, LANG } = process.env;
  const own = /^[a-z]{2,3}(?=[_.]|$)/.exec(LC_ALL || LC_MESSAGES || LANG || '') ?? [];
  return new Option('--language <code,…>', "of Wikidata's names, best first; then mul and English")
    .argParser(languages)
    .default([...own], "this machine's");
}

const port = parsedAs(
  'a port from 0 to 65535',
  (text) => /^\d+$/.test(text) && Number(text) <= 65_535,
  Number,
);

export const portOptions = (): Option[] => [
  new Option(
    '--port <n>',
    "of the desk's page; 0 takes any free one (default: 8742, or the next free one)",
  ).argParser(port),
  new Option(
    '--host <address>',
    'listen here and not on loopback, and demand the token that is printed',
  ).argParser(parsedAs('an address of this machine', (text) => text.trim() !== '', String)),
];
