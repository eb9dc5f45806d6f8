import { beforeAll, describe, expect, it } from 'vitest';
import { embedData } from '../../../shared/report/html.ts';
import { describeWithBrowser, openPage } from '../../support/browser.ts';
import { scratchFile } from '../../support/files.ts';
import { MARKUP, sampleReport } from './sample.ts';

describe('a report', () => {
  it('says that it is simulated only when an input is', () => {
    expect(sampleReport()).not.toContain('Simulated data');
    expect(sampleReport({ location: '/demo/simulated-input/a.xml' })).toContain('Simulated data');
  });

  it('grows by under 50 KB for 20,000 tasks', () => {
    expect(sampleReport({ tasks: 20_000 }).length - sampleReport().length).toBeLessThan(50_000);
  });
});

describeWithBrowser('a report in Chromium', () => {
  let page = null;
  let seen = null;
  const column = (label) => page.locator(`#queue td[data-label="${label}"]`).allInnerTexts();
  const card = (title) => page.locator('.card', { has: page.getByRole('heading', { name: title }) });

  beforeAll(async () => {
    const report = sampleReport({
      lead: embedData('own', MARKUP),
      scripts: ['document.title = JSON.parse(document.querySelector("[data-name=own]").textContent)'],
    });
    ({ page, ...seen } = await openPage(scratchFile('report.html', report)));
  });

  it('shows markup from an input as text, and links only to http(s)', async () => {
    expect(await page.locator('#queue ins').first().innerText()).toBe(MARKUP);
    expect(await page.locator('.notice').innerText()).toBe(`Warning. ${MARKUP}`);
    expect(await page.locator('img').count()).toBe(0);
    expect(await page.locator('#queue tbody a').first().getAttribute('href')).toBe('https://wiki.example/1');
  });

  it("runs a job's own script on its own data", async () => {
    expect(await page.title()).toBe(MARKUP);
  });

  it('pages, sorts with missing values last, searches and filters', async () => {
    await page.locator('#queue').getByRole('button', { name: 'Next' }).click();
    expect(await column('Score')).toEqual(['0.998', '0.998', '–', '0.997', '0.997']);
    await page.getByRole('button', { name: 'Score' }).click();
    expect((await column('Page'))[0]).toBe('Page 0');
    await page.getByRole('button', { name: 'Score' }).click();
    expect((await column('Page'))[0]).toBe('Page 2999');
    await page.locator('#queue input').fill('PAGE 299');
    await page.getByRole('combobox', { name: 'Label' }).selectOption('vandal');
    // Page 2103 scores 0.299.
    expect(await column('Page')).toEqual(['Page 2997', 'Page 2994', 'Page 2991', 'Page 2103', 'Page 1299']);
    await page.locator('#queue input').fill('nowhere');
    expect(await page.locator('#queue output').innerText()).toBe('No row matches.');
    await page.locator('#queue input').fill('');
  });

  it('counts what a threshold catches, by weight', async () => {
    const slider = page.locator('.slider');
    expect(await slider.innerText()).toMatch(/0\.500.*2 of 4 vandal edits.*4 of 10 edits/s);
    await page.getByRole('slider').press('ArrowLeft');
    expect(await slider.innerText()).toMatch(/0\.300.*4 of 4 vandal edits.*6 of 10 edits/s);
  });

  it('draws every chart, with a tooltip', async () => {
    expect(await page.locator('.plot > svg').count()).toBe(4);
    await card('Classifiers').locator('[aria-label=rect] path').first().hover();
    await card('Classifiers').getByText('0.900 (0.850 to 0.930)').waitFor();
  });

  it('draws the series that is picked', async () => {
    await page.getByLabel('Company').selectOption('Large');
    expect(await card('Company').locator('svg').textContent()).toContain('10K');
    await page.getByLabel('Company').selectOption('Unseen');
    expect(await card('Company').innerText()).toContain('Nothing to draw.');
  });

  it('fits a phone, in the dark too', async () => {
    await page.setViewportSize({ width: 360, height: 700 });
    await page.emulateMedia({ colorScheme: 'dark' });
    await page.waitForFunction(() => document.documentElement.scrollWidth <= 360);
    expect(await page.evaluate(() => getComputedStyle(document.body).backgroundColor)).toBe(
      'rgb(18, 20, 24)',
    );
  });

  it('logs no error and asks the network for nothing', () => {
    expect(seen).toEqual({ errors: [], requests: [] });
  });
});
