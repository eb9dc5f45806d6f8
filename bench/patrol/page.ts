// How quick the page is, in Chromium.
import { createRequire } from 'node:module';
import { join } from 'node:path';
import type { Browser, Page } from 'playwright-core';
import { Database } from '../../desk/store/database.ts';
import { DESK_DATABASE } from '../../runtime/desk-folder.ts';
import { formatCount } from '../../shared/base/wording.ts';
import { atMost, needProgram, type Result } from '../measure.ts';
import { openDesk } from './open-desk.ts';

const VERDICTS = 30;
/** Above every id of the simulation. */
const ID_STEP = 1e7;

export function launchBrowser(): Promise<Browser> {
  needProgram('chromium', 'chromium');
  // It reads files of its own, and so cannot be bundled.
  const { chromium }: typeof import('playwright-core') = createRequire(import.meta.url)('playwright-core');
  return chromium.launch({ executablePath: process.env.WINNOWER_CHROMIUM ?? '/usr/bin/chromium' });
}

/** Copies a desk's edits under other ids, titles and editors. All copies wait in the queue, which is the worst case. */
function multiply(folder: string, edits: number): void {
  const db = new Database(join(folder, DESK_DATABASE));
  const left = (): number => edits - (db.value<number>('SELECT count(*) FROM edits') ?? 0);
  for (let offset = ID_STEP; left() > 0; offset += ID_STEP) {
    db.transaction(() => {
      db.run(
        `INSERT INTO edits (id, parent_id, session, title, time, editor, editor_kind, comment, minor, patrolled, seen_at, score, facets, words)
         SELECT id + ?1, parent_id + ?1, session + ?1, 'Q' || (substr(title, 2) + ?1), time, editor || ?1,
           replace(editor_kind, 'bot', 'registered'), comment, minor, 0, seen_at, score * (1 - ?1 / 1e12), facets, words
         FROM edits WHERE id < ${ID_STEP} LIMIT ?2`,
        ...[offset, left()],
      );
      for (const [table, column] of Object.entries({ findings: 'json', texts: 'packed' })) {
        db.run(
          `INSERT INTO ${table} SELECT edits.id, ${column} FROM edits CROSS JOIN ${table} original
           ON original.id = edits.id - ?1 WHERE edits.id > ?1`,
          offset,
        );
      }
    });
  }
  db.close();
}

/** Milliseconds from a key's press to the frame in which another session is in hand. */
function timeKey(page: Page, key: string): Promise<number> {
  return page.evaluate(async (key) => {
    const inHand = (): string | undefined => document.querySelector('.session header')?.textContent;
    const [before, pressedAt] = [inHand(), performance.now()];
    dispatchEvent(new KeyboardEvent('keydown', { key }));
    while ([before, undefined].includes(inHand())) await new Promise(requestAnimationFrame);
    return performance.now() - pressedAt;
  }, key);
}

export async function fullDesk(
  browser: Browser,
  flags: string[],
  folder: string,
  edits: number,
): Promise<Result[]> {
  multiply(folder, edits);
  const desk = await openDesk('patrol', ...flags);
  const page = await browser.newPage();
  async function msToShow(query: string, selector: string): Promise<number> {
    await page.goto(desk.url + query, { waitUntil: 'commit' });
    return page.evaluate(async (selector) => {
      while (!document.querySelector(selector)) await new Promise(requestAnimationFrame);
      return performance.now();
    }, selector);
  }
  const opening = await msToShow('', '.session');
  const next: number[] = [];
  while (next.length < VERDICTS) {
    await page.waitForTimeout(300);
    next.push(await timeKey(page, 'g'));
  }
  const search = await msToShow('?q=nowhere', '.blank h2');
  await page.close();
  await desk.stop();
  const what = `${formatCount(edits)} edits stored`;
  return [
    atMost(`${what}: the page opens`, opening, 1000, 'ms'),
    atMost(
      `${what}: from a verdict to the next edit, the slowest of ${VERDICTS}`,
      Math.max(...next),
      100,
      'ms',
    ),
    atMost(`${what}: the page opens on a search that finds nothing`, search, 1000, 'ms'),
  ];
}

export async function demoStart(browser: Browser, folder: string): Promise<Result> {
  const page = await browser.newPage();
  const startedAt = performance.now();
  const desk = await openDesk('demo', 'patrol', '--out', folder);
  await page.goto(desk.url);
  await page.locator('.session').waitFor();
  const seconds = (performance.now() - startedAt) / 1000;
  await page.close();
  await desk.stop();
  return atMost('`demo patrol`: from the command to an edit in hand', seconds, 5, 's');
}
