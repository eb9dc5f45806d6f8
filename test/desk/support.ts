import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, vi } from 'vitest';
import { StandInWiki } from '../../desk/demo/stand-in.ts';
import { scratch } from '../support/files.ts';
import { COMMAND, winnower } from '../support/runs.ts';

const closers = [];
afterAll(() => {
  for (const close of closers) close();
});

export const eventually = (check) => vi.waitFor(check, { timeout: 60_000, interval: 150 });

/** Runs a command that opens a desk, on a free port, and waits for its address. */
export async function openDesk(args, { env = {}, command = COMMAND } = {}) {
  const child = spawn(process.execPath, [command, ...args, '--port', '0'], {
    env: { ...process.env, LC_ALL: 'C', ...env },
  });
  closers.push(() => child.kill('SIGKILL'));
  let log = '';
  child.stderr.setEncoding('utf8').on('data', (text) => {
    log += text;
  });
  const ended = once(child, 'close');
  const [printed] = await Promise.race([once(child.stdout, 'data'), ended.then(() => [])]);
  if (!printed) throw new Error(`The desk did not open: ${log}`);
  const [url] = String(printed).split('\n');
  async function ask(path, body) {
    const posted = { method: 'POST', headers: { 'Content-Type': 'application/json' } };
    const response = await fetch(new URL(path, url), body && { ...posted, body: JSON.stringify(body) });
    return { status: response.status, ...(await response.json()) };
  }
  const queue = async (query = '') => (await ask(`/api/queue?limit=1000&${query}`)).lines;
  return {
    url,
    pid: child.pid,
    ask,
    queue,
    log: () => log,
    /** Waits for the line of the queue that has this revision. */
    lineOf: (id) =>
      eventually(async () => {
        const line = (await queue()).find(({ edits }) => edits.includes(id));
        expect(line, log).toBeDefined();
        return line;
      }),
    /** Waits until a revision has left the queue, and returns it. */
    goneEdit: (id) =>
      eventually(async () => {
        expect((await queue()).flatMap(({ edits }) => edits)).not.toContain(id);
        return (await ask(`/api/session?edits=${id}`)).edits[0];
      }),
    verdicts: async () =>
      (await (await fetch(new URL('/verdicts.csv', url))).text()).trim().split('\n').slice(1),
    /** Returns the exit status. */
    stop: async (signal = 'SIGINT') => child.kill(signal) && (await ended)[0],
  };
}

export async function patrol(flags, { folder = scratch(), ...options } = {}) {
  return { folder, ...(await openDesk(['patrol', '--desk', folder, ...flags], options)) };
}

/** The id and score of every edit that a desk has scored. */
export async function exportedScores(folder) {
  await winnower(['patrol', '--desk', folder, '--export']);
  return scoresIn(join(folder, 'training/scores.csv'));
}

export function scoresIn(file) {
  const [, ...lines] = readFileSync(file, 'utf8').trim().split('\n');
  return lines.map((line) => line.split(',').map(Number));
}

const NAMES = new Map(
  Object.entries({ P27: 'country of citizenship', Q34: 'Sweden', Q97: 'Atlantic Ocean' }),
);

const terms = (values) =>
  Object.fromEntries(Object.entries(values).map(([language, value]) => [language, { language, value }]));

function itemJson(id, { name, descriptions, country }) {
  const value = { 'entity-type': 'item', 'numeric-id': Number(country.slice(1)), id: country };
  const mainsnak = { snaktype: 'value', property: 'P27', datavalue: { type: 'wikibase-entityid', value } };
  return JSON.stringify({
    type: 'item',
    id,
    labels: terms({ en: name }),
    descriptions: terms(descriptions),
    aliases: [],
    claims: { P27: [{ mainsnak, type: 'statement', id: `${id}$1`, rank: 'normal' }] },
    sitelinks: [],
  });
}

/** A Wikidata in this process. `item(name)` makes an item, and returns a function that saves an edit of it. */
export async function smallWikidata() {
  const wiki = new StandInWiki(NAMES);
  const { api, stream } = await wiki.listen();
  closers.push(() => wiki.close());
  let items = 1000;
  return {
    wiki,
    flags: ['--api', api.href, '--stream', stream.href, '--contact', 'someone@example.org'],
    login: { WINNOWER_WIKI_TOKEN: wiki.token },
    item(name) {
      const title = `Q${++items}`;
      let state = { name, descriptions: { en: 'Swedish writer' }, country: 'Q34' };
      wiki.plant({ title, text: itemJson(title, state), user: 'Founder', userId: 1, comment: '' });
      return (changes, fields = {}) => {
        state = { ...state, ...changes };
        const text = itemJson(title, state);
        return wiki.save({ title, text, user: '192.0.2.1', userId: 0, comment: '', ...fields });
      };
    },
  };
}

export const described = (en, others = {}) => ({ descriptions: { en, ...others } });

export const TRUSTED = { user: 'Trusted', userId: 2, patrolled: true };
