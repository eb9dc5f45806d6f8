import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { describeWithBrowser, openPage } from '../../support/browser.ts';
import { readTable } from '../../support/runs.ts';
import { captureOf, dumpOf, run, simulated } from './support.ts';

const TAUNT = 'it is so stupid lol, smells like poop, sucks!!!';
const SECTION =
  'The hall was opened in 1820.\nA second tower was built beside the old harbour.\nThe east wing was sold to the railway, and closed in 1911.';
const ANONYMOUS = '192.0.2.7';

let trained = null;
beforeAll(async () => {
  trained = await run(captureOf(simulated(300)));
});

const numbered = (revisions, first = 1) => revisions.map((fields, i) => [first + i, ...fields]);

describe("an edit's status", () => {
  it.each([
    [
      'standing',
      'while others edit around it',
      'Built in 1820.',
      'Built by goats in 1820.',
      ['It was built by goats in 1821.'],
    ],
    ['standing', 'once its revert is reverted', 'A hall.', 'A smelly hall.', ['A hall.', 'A smelly hall.']],
    ['partly', 'while what it blanked is gone', SECTION, 'lol', ['', 'New.']],
    ['partly', 'when one of two lines is left', 'A.\nB.', 'A.\ngoats\nB.\nsheep', ['A.\nB.\nsheep\nC.']],
    [
      'reverted',
      'after a return to an earlier text',
      'A hall.',
      'A smelly hall.',
      ['A smelly old hall.', 'A hall.'],
    ],
    [
      'reverted',
      'when it is taken out by hand',
      'Opened in 1820.',
      'Opened in 1999.',
      ['Opened in 1999. Sold.', 'Opened in 1820. Sold.'],
    ],
    [
      'reverted',
      'when what it blanked came back and was reworded',
      `A.\n${SECTION}`,
      'A.',
      ['B.', `B.\n${SECTION}`, 'B.\nRewritten.'],
    ],
    ['overwritten', 'when a third value stands', 'Opened in 1820.', 'Opened in 1999.', ['Opened in 1821.']],
    ['reverted', 'when it changed no word, and was taken back', 'A hall.', 'A  hall.', ['A hall.']],
    [null, 'when it changed no word', 'A hall.', 'A  hall.', []],
    [
      null,
      'when its words are all over the page',
      'the hall is old',
      'the hall is the old',
      ['the hall was the old one'],
    ],
  ])('is %s %s', async (status, _, before, after, later) => {
    const dump = dumpOf(numbered([before, after, ...later].map((text, i) => [`Editor${i}`, text])));
    expect((await run(dump, { model: trained.model })).rows[1].status).toBe(status);
  });
});

describe('the queue', () => {
  it('gives words of an edit as reasons', async () => {
    const reasons = (await readTable(trained.out, 'queue')).map((row) => row.reasons);
    expect(reasons.join()).toMatch(/\b(stupid|poop|sucks|haha|mom|finest|amazing)\b/);
  });

  it('has each flagged edit that is not known to be gone, in words', async () => {
    const kept = numbered([
      ['A', SECTION],
      [ANONYMOUS, `${SECTION} ${TAUNT}`],
      [ANONYMOUS, `${SECTION} ${TAUNT}\nmy mom haha poop`],
    ]);
    const gone = numbered(
      [
        ['A', SECTION],
        [ANONYMOUS, `${SECTION} ${TAUNT}`],
        ['P', SECTION],
      ],
      11,
    );
    const { out, rows } = await run(dumpOf(kept, gone), { model: trained.model, format: 'csv' });
    expect(rows.find(({ id }) => id === 12)).toMatchObject({
      predicted: expect.stringMatching(/unsafe|vandal/),
      status: 'reverted',
    });
    expect((await readTable(out, 'queue')).filter(({ editor }) => editor === ANONYMOUS)).toMatchObject([
      {
        revision_id: '2',
        session_id: '2',
        status: 'standing',
        summary: `adds ${TAUNT}`,
      },
      { revision_id: '3', session_id: '2', status: 'standing', summary: 'adds my mom haha poop' },
    ]);
  });
});

describeWithBrowser("the report's queue", () => {
  const taunts = (count, more) =>
    simulated(count).map((edit, i) => ({
      ...edit,
      user: ANONYMOUS,
      label: null,
      oldText: 'A hall.',
      newText: `A hall. ${TAUNT}`,
      ...more?.(i),
    }));
  const open = async (input, options) => {
    const { out } = await run(input, { model: trained.model, ...options });
    return { out, ...(await openPage(join(out, 'report.html'))) };
  };

  it('says how much of the queue it shows, and the table has all of it', async () => {
    const { page, out } = await open(captureOf(taunts(2100)), { partitionSize: '200KB' });
    expect(await readTable(out, 'queue')).toHaveLength(2100);
    expect(await page.locator('#review-queue').innerText()).toContain(
      'the 2,000 most suspect sessions of 2,100. The rest are in queue/.',
    );
  });

  it('shows text as text, and says how much of a long one is left out', async () => {
    const markup = '<img src=x onerror=alert(1)>';
    const added = `${markup} ${TAUNT.repeat(40)}`;
    const { page, errors } = await open(
      captureOf(taunts(1, () => ({ title: markup, oldText: 'one two', newText: `one ${added}` }))),
    );
    expect(await page.locator('del, ins').allInnerTexts()).toEqual([
      'two',
      `${added.slice(0, 300)}… [${(added.length - 300).toLocaleString('en')} more characters in the diff]`,
    ]);
    expect([errors, await page.locator('img').count()]).toEqual([[], 0]);
  });

  it('sorts by editor, and has no blank choice', async () => {
    const users = ['192.0.2.30', '192.0.2.10', '192.0.2.20'];
    const { page } = await open(
      captureOf(taunts(3, (i) => ({ user: users[i], title: 'CBA'[i], label: i ? 'vandal' : null }))),
    );
    await page.locator('#review-queue th', { hasText: 'Editor' }).click();
    const shown = (await page.locator('#review-queue tbody').innerText()).match(/192\.0\.2\.\d+/g);
    expect(shown).toEqual(users.toSorted());
    const choices = await page.locator('#review-queue option').allInnerTexts();
    expect(choices.join()).toMatch(/none/);
    expect(choices.filter((choice) => choice.trim() === '')).toEqual([]);
  });

  it('gives a session one line, wherever the input is cut', async () => {
    const session = Array.from({ length: 20 }, (_, i) => [
      ANONYMOUS,
      `${SECTION}${Array.from({ length: i + 1 }, (_, n) => `\n${n}${n} ${TAUNT}`).join('')}`,
    ]);
    const dump = dumpOf(numbered([[ANONYMOUS, `${SECTION} ${TAUNT}`], ...session]));
    const { page } = await open(dump, { partitionSize: '2KB' });
    expect(await page.locator('#review-queue tbody tr').count()).toBe(1);
    expect(await page.locator('#review-queue summary').innerText()).toMatch(/^1[78] more edits$/);
  });

  it("starts its slider at a threshold that flags the edits that the model's own does", async () => {
    const { page } = await openPage(join(trained.out, 'report.html'));
    const shown = Number(
      /Threshold\s+([\d.]+)|([\d.]+)\s+Threshold/i
        .exec(await page.locator('.slider').innerText())
        .slice(1)
        .find(Boolean),
    );
    const { unsafe } = JSON.parse(readFileSync(trained.model, 'utf8')).thresholds;
    const scores = trained.rows.filter(({ split }) => split === 'test').map(({ p_safe }) => 1 - p_safe);
    expect(scores.map((score) => score >= shown)).toEqual(scores.map((score) => score > unsafe));
  });
});
