import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { describeWithBrowser, openPage } from '../../support/browser.ts';
import { scratchFile } from '../../support/files.ts';
import { chain, item, runQueue } from './queue-support.ts';
import { rollbackOf } from './support.ts';

const MARKUP = '</script><img src="https://markup.example/x" onerror="alert(1)"><b>bold</b>';
const MAY_2021 = Date.UTC(2021, 4, 17) / 1000;

const created = (id) => ({
  user: `Author ${id.slice(1)}`,
  text: item(id, { en: `Thing ${id}` }, { P27: 'Q34' }),
});
const many = Object.fromEntries(Array.from({ length: 20 }, (_, i) => [`P${1000 + i}`, 'Q34']));
const inBatch = (n) => [
  `Q${n}`,
  chain(10 * n, created(`Q${n}`), {
    user: 'Tool user',
    comment: '/* wbsetclaim-update:2||1 */ [[Property:P27]]: [[Q97]], #quickstatements; #temporary_batch_17',
    text: item(`Q${n}`, { en: `Thing Q${n}` }, { P27: 'Q97' }),
  }),
];
const pages = {
  Q1: chain(10, created('Q1'), {
    user: '192.0.2.1',
    time: MAY_2021,
    comment: MARKUP,
    text: item('Q1', { en: `Thing ${MARKUP} Q1` }, { P27: 'Q34' }),
  }),
  Q2: chain(20, created('Q2'), {
    user: 'Zed',
    text: item('Q2', { en: 'Thing Q2', de: 'x'.repeat(900) }, many),
  }),
  Q3: chain(
    30,
    created('Q3'),
    { user: 'Bad Guy', text: item('Q3', { en: 'gone' }, { P27: 'Q34' }) },
    { comment: rollbackOf('Bad Guy'), text: created('Q3').text },
  ),
  Q4: chain(
    40,
    created('Q4'),
    { user: '192.0.2.4', text: item('Q4', { en: 'Thing Q4' }) },
    { user: 'Zoe', comment: rollbackOf('192.0.2.4'), text: created('Q4').text },
    { user: 'Zora', text: item('Q4', { en: 'Thing Q4' }, { P31: 'Q5' }) },
  ),
  ...Object.fromEntries(Array.from({ length: 30 }, (_, i) => inBatch(100 + i))),
};

describeWithBrowser('the report', () => {
  let report = '';
  beforeAll(async () => {
    const names = scratchFile('names.tsv', 'P27\tcountry of citizenship\nQ34\tSweden\nQ97\tAtlantic Ocean\n');
    report = join((await runQueue(pages, { names })).out, 'report.html');
  });

  async function open(options) {
    const { page, errors, requests } = await openPage(report, options);
    const queue = page.locator('#review-queue');
    const rows = queue.locator('tbody tr');
    const find = async (words) => {
      await queue.getByLabel('Search').fill(words);
      expect(await rows.count()).toBe(1);
      return rows.first();
    };
    return { page, queue, rows, find, faults: () => [...errors, ...requests] };
  }

  it('shows a batch on one line, old beside new, marks the words that differ, and says what it cuts', async () => {
    const { page, find, faults } = await open();
    const batch = await find('"Tool user"');
    expect(await batch.innerText()).toMatch(
      /30 items.*country of citizenship\s+Sweden Q34\s+Atlantic Ocean Q97.*27 more edits/s,
    );
    const [old, now] = await Promise.all(
      ['del', 'ins'].map((tag) => batch.locator(tag).first().boundingBox()),
    );
    expect([now.y, now.x > old.x + old.width]).toEqual([old.y, true]);
    await batch.getByText('27 more edits').click();
    expect(await batch.innerText()).toContain('The other 18 are in queue/.');

    expect(await (await find('Zed')).innerText()).toMatch(
      /500 more characters in the diff.*and 14 more changes in the diff/s,
    );

    const scribble = await find('2021-05-17');
    expect(await scribble.locator('ins mark').allTextContents()).toEqual([MARKUP]);
    expect(await scribble.locator('td[data-label=Page] a').textContent()).toBe('Thing Q1');
    expect(await scribble.getByText('diff 11').getAttribute('href')).toBe(
      'https://www.wikidata.org/w/index.php?diff=11',
    );
    expect(await page.locator('img, td b').count()).toBe(0);
    expect(await page.locator('#already-gone tbody').innerText()).toMatch(/reverted.*gone.*Bad Guy/s);
    expect(faults()).toEqual([]);
  });

  it('puts last an edit that was reverted, though another has done the same again', async () => {
    const { queue, rows } = await open();
    await queue.getByRole('button', { name: 'Next' }).click();
    expect(await rows.last().innerText()).toMatch(/standing\s+once reverted.*192\.0\.2\.4/s);
  });

  it('sorts by editor, filters by language, and shows the same rows after Back', async () => {
    const { page, queue, rows } = await open();
    const editors = () => rows.locator('td[data-label=Editor] a').allTextContents();
    await queue.getByRole('button', { name: 'Editor' }).click();
    expect((await editors()).slice(0, 8)).toEqual([
      '192.0.2.1',
      '192.0.2.4',
      'Ann',
      'Author 1',
      'Author 2',
      'Author 3',
      'Author 4',
      'Author 100',
    ]);
    await queue.getByLabel('Language').selectOption('English');
    await page.goto('about:blank');
    await page.goBack();
    expect(await queue.getByLabel('Language').inputValue()).toBe('English');
    expect(await editors()).toEqual(['192.0.2.1', 'Ann']);
  });

  it('fits a phone, and moves the threshold', async () => {
    const { page, find } = await open({ viewport: { width: 360, height: 700 } });
    await find('Zed');
    const overflow = (selector) =>
      page.$eval(selector, (element) => element.scrollWidth - element.clientWidth);
    expect([await overflow('html'), await overflow('#review-queue .scroll')]).toEqual([0, 0]);
    const slider = page.locator('.slider');
    const figures = () => slider.locator('.figures').textContent();
    expect(await figures()).toMatch(/Caught100\.0\s%.*To review100\.0\s%/s);
    await slider.locator('input').fill(await slider.locator('input').getAttribute('max'));
    expect(await figures()).not.toMatch(/To review100\.0\s%/);
  });
});
