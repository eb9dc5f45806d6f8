import { beforeAll, describe, expect, it } from 'vitest';
import { clipped, cutNote } from '../../../shared/report/cuts.ts';
import { thresholdSlider } from '../../../shared/report/threshold.ts';
import { describeWithBrowser, openPage } from '../../support/browser.ts';
import { scratchFile } from '../../support/files.ts';
import { sampleReport } from './sample.ts';

describe('a cut', () => {
  it('is not mentioned when nothing is left out', () => {
    expect(cutNote(12, { total: 12, kept: 'largest companies', rest: 'metrics/' })).toBe('');
    expect(clipped('bridge', 6, 'the diff')).toBe('bridge');
  });

  it('of a text says how much is missing and where it is, and splits no character', () => {
    expect(clipped('ab😀cd', 3, 'the diff')).toBe('ab… [4 more characters in the diff]');
    expect(clipped('ab', 2, 'the diff', 1502)).toBe('ab… [1,500 more characters in the diff]');
  });
});

describeWithBrowser("a report's controls", () => {
  let page = null;
  let address = '';
  const revisions = (selector) => page.locator(`#revisions ${selector}`);
  const column = (label) => revisions(`td[data-label="${label}"]`).allInnerTexts();
  const found = async (query) => {
    await revisions('input').fill(query);
    return column('Saved');
  };
  const afresh = async (fragment = '') => {
    await page.goto('about:blank');
    await page.goto(address + fragment);
  };

  beforeAll(async () => {
    ({ page } = await openPage(scratchFile('report.html', sampleReport())));
    address = page.url();
  });

  it('agree with the rows after Back, and in a copied address', async () => {
    const seen = async () => ({
      search: await revisions('input').inputValue(),
      language: await page.getByLabel('Language').inputValue(),
      sorted: await revisions('th[aria-sort=descending]').innerText(),
      bytes: await column('Bytes'),
      queue: await page.locator('#queue output').innerText(),
      threshold: await page.locator('.slider dd').first().innerText(),
      company: await page.getByLabel('Company').inputValue(),
    });
    await revisions('input').fill('2024-02');
    await page.getByLabel('Language').selectOption('de');
    await page.getByRole('button', { name: 'Bytes' }).click();
    await page.locator('#queue').getByRole('button', { name: 'Next' }).click();
    await page.getByRole('slider').press('ArrowLeft');
    await page.getByLabel('Company').selectOption('Large');
    await page.getByRole('link', { name: 'Quality' }).click();
    const expected = {
      search: '2024-02',
      language: 'de',
      sorted: 'Bytes',
      bytes: ['12,036', '12,032'],
      queue: '6–10 of 3,000',
      threshold: '0.300',
      company: 'Large',
    };
    expect(await seen()).toEqual(expected);

    const copied = new URL(page.url()).hash;
    await page.goto('about:blank');
    await page.goBack();
    expect(await seen()).toEqual(expected);
    await afresh(copied);
    expect(await seen()).toEqual(expected);
    expect((await page.locator('#quality').boundingBox()).y).toBeCloseTo(64, -1);
  });

  it('go back with the address within the page', async () => {
    await afresh();
    await found('2024-02-01');
    await page.getByRole('link', { name: 'Quality' }).click();
    await found('2024-02-02');
    await page.goBack();
    await expect.poll(() => column('Saved')).toEqual(['2024-02-01']);
    expect(await revisions('input').inputValue()).toBe('2024-02-01');
  });

  it('pass over an address that names what the page lacks', async () => {
    await afresh('#%&revisions.Language=xx&revisions.page=99&revisions.sort=Nothing&quality.threshold=x');
    expect(await revisions('output').innerText()).toBe('31–40 of 40');
    expect(await page.locator('.slider dd').first().innerText()).toBe('0.500');
  });

  it('find a date, a number, a prefixed name and a phrase', async () => {
    await afresh();
    expect(await found('2024-01-07')).toEqual(['2024-01-07']);
    expect(await found('12,031')).toEqual(['2024-02-01']);
    expect(await found('12031')).toEqual(['2024-02-01']);
    expect(await found('"47.5 %"')).toEqual(['2024-02-08']);
    expect(await found('owl:class')).toEqual(['2024-01-10']);
    expect(await found('“old bridge & <mill>”')).toEqual(['2024-01-06']);
    expect(await found('zoe')).toHaveLength(10);
  });

  it('sort editors by name, and offer no blank choice', async () => {
    await afresh();
    await page.getByRole('button', { name: 'Editor' }).click();
    const names = (await column('Editor')).map((text) => text.split('\n')[1]);
    expect([...new Set(names)]).toEqual(['192.0.2.7', 'Amir', 'Zoë']);
    expect(await revisions('option').allInnerTexts()).toEqual(['Language: all', 'de', 'fr', '(none)']);
    await page.getByLabel('Language').selectOption('(none)');
    expect(await revisions('output').innerText()).toBe('1–20 of 20');
    expect(await page.getByLabel('Company').locator('option').last().innerText()).toBe('(no name)');
  });

  it('say where the rest of a cut list is', async () => {
    expect(await revisions('.cut').innerText()).toBe(
      'These are the 40 latest revisions of 2,498. The rest are in revisions/.',
    );
  });

  it('return to the top of the list on Next', async () => {
    await afresh();
    await revisions('.pager').getByRole('button', { name: 'Next' }).click();
    expect((await revisions('.table').boundingBox()).y).toBeCloseTo(64, -1);
  });

  it('show every link of the navigation on a phone', async () => {
    await page.setViewportSize({ width: 320, height: 600 });
    const rights = await page
      .locator('nav a')
      .evaluateAll((links) => links.map((a) => a.getBoundingClientRect().right));
    expect(rights).toHaveLength(5);
    expect(Math.max(...rights)).toBeLessThan(320);
  });

  it('show thresholds that flag just the rows that they count', async () => {
    const scores = Float32Array.of(0.99996, 0.99991, 0.5004, 0.50012, 0.4996, 0.0002, 0.00001);
    const body = thresholdSlider({
      title: 'Threshold',
      scores,
      labels: [1, 1, 0, 1, 0, 0, 0],
      threshold: 0.50031,
      nouns: { rows: 'edits', positives: 'vandal edits' },
    });
    const own = await openPage(
      scratchFile('slider.html', sampleReport({ sections: [{ title: 'A', body }] })),
    );
    expect(await own.page.locator('.slider dd').first().innerText()).toBe('0.5003');
    for (let step = 0; step < scores.length; step++) {
      await own.page.getByRole('slider').fill(String(step));
      const [, shown, flagged] = /Threshold\s+(\S+).*(\d) of 7 edits/s.exec(
        await own.page.locator('.slider').innerText(),
      );
      expect([scores.filter((score) => score >= Number(shown)).length, Number(flagged)]).toEqual([
        7 - step,
        7 - step,
      ]);
    }
  });
});
