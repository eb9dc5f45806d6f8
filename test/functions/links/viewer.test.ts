import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { links } from '../../../functions/links/job.ts';
import { describeWithBrowser, openPage } from '../../support/browser.ts';
import { scratchFile } from '../../support/files.ts';
import { runJob } from '../../support/runs.ts';
import { dumpFile } from './wiki.ts';

const HOSTILE = '</script><img src=x onerror=alert(1)>';
const vectors = scratchFile('glove.txt', 'east 1 0\nnorth 0 1\n');
const PAGES = {
  Alpha: [
    ['2001', 'east [[Beta]]'],
    ['2003', 'east [[Beta]] [[Γάμμα]]'],
    ['2005', 'east [[Γάμμα]] [[Far away]]'],
  ],
  Beta: [['2001', 'east [[Alpha]]']],
  Γάμμα: [['2002', 'east east east north north north north [[Far away]]']],
  [HOSTILE]: [['2006', 'north [[Alpha]]']],
};

/** What Cytoscape draws, which it keeps on its container. */
const drawn = (page) =>
  page.evaluate(async () => {
    await new Promise((drawn) => requestAnimationFrame(() => requestAnimationFrame(drawn)));
    const { cy } = document.querySelector('#graph')._cyreg;
    const name = (edge) => `${edge.source().data('title')} > ${edge.target().data('title')}`;
    const edges = cy
      .edges(':visible')
      .map((edge) => [name(edge), { width: edge.width(), middle: edge.renderedMidpoint() }]);
    const nodes = cy.nodes().map((node) => [node.data('title'), node.position()]);
    return { edges: Object.fromEntries(edges), nodes: Object.fromEntries(nodes) };
  });

const moveTo = (page, date) => page.locator('#time').fill(String(Date.parse(date) / 1000));

describeWithBrowser('graph.html', () => {
  let out = '';
  beforeAll(async () => {
    ({ out } = await runJob(links, dumpFile(PAGES), { vectors }));
  });

  async function withViewer(use, folder = out) {
    const { page, errors, requests } = await openPage(join(folder, 'graph.html'));
    await use(page);
    expect([errors, requests]).toEqual([[], []]);
    await page.close();
  }

  it('shows edges come and go as the slider moves, while the pages keep their places', () =>
    withViewer(async (page) => {
      const { nodes } = await drawn(page);
      const seen = [];
      for (const date of ['2001-06', '2004', '2005-06']) {
        await moveTo(page, date);
        const now = await drawn(page);
        seen.push(Object.keys(now.edges).sort());
        expect(now.nodes).toEqual(nodes);
      }
      expect(seen).toEqual([
        ['Alpha > Beta', 'Beta > Alpha'],
        ['Alpha > Beta', 'Alpha > Γάμμα', 'Beta > Alpha', 'Γάμμα > Far away'],
        ['Alpha > Far away', 'Alpha > Γάμμα', 'Beta > Alpha', 'Γάμμα > Far away'],
      ]);
    }));

  it('draws a more similar edge wider, and gives its value and history on a click', () =>
    withViewer(async (page) => {
      await moveTo(page, '2004');
      const { edges } = await drawn(page);
      expect(edges['Alpha > Beta'].width).toBeGreaterThan(edges['Alpha > Γάμμα'].width);
      await page.locator('#graph').click({ position: edges['Alpha > Γάμμα'].middle });
      expect(await page.locator('#details').innerText()).toMatch(
        /Alpha → Γάμμα\s+0\.6000 similarity on 2004-01-01/,
      );
      expect(await page.locator('#details path').first().getAttribute('d')).toMatch(/^M.*H/);
      await moveTo(page, '2002');
      expect(await page.locator('#details').innerText()).toContain('no link on 2002-01-01');
    }));

  it('says what the limit leaves out, and finds such a page whatever its case and accents', () =>
    withViewer(async (page) => {
      await page.locator('#outside').uncheck();
      await page.locator('#limit').fill('2');
      await page.keyboard.press('Enter');
      expect(Object.keys((await drawn(page)).nodes)).toEqual(['Alpha', 'Beta']);
      expect(await page.locator('#status').innerText()).toContain(
        '2 pages over the limit; 1 page outside the input',
      );
      await page.locator('#search').fill('γαμμ');
      await page.keyboard.press('Enter');
      expect(Object.keys((await drawn(page)).nodes)).toContain('Γάμμα');
      expect(await page.locator('#details h3').innerText()).toBe('Γάμμα');
    }));

  it('keeps a title text', () =>
    withViewer(async (page) => {
      await page.locator('#search').fill('onerror');
      await page.keyboard.press('Enter');
      expect(await page.locator('#details h3').innerText()).toBe(HOSTILE);
      expect(await page.locator('img').count()).toBe(0);
    }));

  it('plays from the start, and pauses', () =>
    withViewer(async (page) => {
      await page.getByRole('button', { name: 'Play' }).click();
      await page.waitForFunction(() => /^200[1-5]-0[2-9]/.test(document.querySelector('#date').textContent));
      await page.getByRole('button', { name: 'Pause' }).click();
      expect(await page.locator('#play').innerText()).toBe('Play');
    }));

  const search = async (page, title) => {
    await page.locator('#search').fill(title);
    await page.keyboard.press('Enter');
  };

  it('closes its card by a button and by Escape', () =>
    withViewer(async (page) => {
      for (const close of [() => page.getByLabel('Close').click(), () => page.keyboard.press('Escape')]) {
        await search(page, 'Beta');
        expect(await page.locator('#details').isVisible()).toBe(true);
        await close();
        expect(await page.locator('#details').isVisible()).toBe(false);
      }
    }));

  it('shows the same time, limit and card after Back', () =>
    withViewer(async (page) => {
      const seen = () =>
        Promise.all([
          page.locator('#limit').inputValue(),
          ...['#date', '#status', '#details'].map((id) => page.locator(id).innerText()),
        ]);
      await moveTo(page, '2004');
      await page.locator('#limit').fill('3');
      await search(page, 'Beta');
      await page.locator('#details').getByRole('button', { name: '← Alpha' }).click();
      const before = await seen();
      expect(before).toEqual([
        '3',
        '2004-01-01 00:00 UTC',
        expect.any(String),
        expect.stringContaining('Alpha → Beta'),
      ]);
      await page.goto('about:blank');
      await page.goBack();
      expect(await seen()).toEqual(before);
    }));

  it('fits a phone', () =>
    withViewer(async (page) => {
      await page.setViewportSize({ width: 320, height: 640 });
      await search(page, 'Beta');
      await page.waitForFunction(() => document.documentElement.scrollWidth <= 320);
      expect((await page.locator('#graph').boundingBox()).height).toBeGreaterThan(300);
    }));

  it('marks each of 130 removals of minutes, though the similarities between them are thinned', async () => {
    const hours = (count) => new Date(Date.UTC(2001, 0, 1, count)).toISOString();
    const A = Array.from({ length: 130 * 20 + 1 }, (_, i) =>
      i % 20 === 19 ? [hours(24 * i + 23), ''] : [hours(24 * i), `east ${'north '.repeat(i % 7)}[[B]]`],
    );
    const { out: own } = await runJob(links, dumpFile({ A, B: [['2001', 'east [[Z]]']] }), { vectors });
    await withViewer(async (page) => {
      await search(page, 'A');
      await page.locator('#details').getByRole('button', { name: '→ B' }).click();
      expect((await page.locator('.removals').getAttribute('d')).match(/M/g)).toHaveLength(130);
      expect(await page.locator('#details .note').innerText()).toMatch(
        /Added 131 times, and removed 130 times\. This file has [\d,]+ of its 2,4\d\d similarities/,
      );
      await page.getByRole('button', { name: 'Show the other 81' }).click();
      expect(await page.locator('.list button').count()).toBe(131);
      await moveTo(page, hours(24 * 1019 + 23));
      expect(await page.locator('#details .value').innerText()).toContain('no link');
    }, own);
  });

  const many = (name, length) => Array.from({ length }, (_, i) => `[[${name} ${i}]]`).join(' ');

  it('reaches a link that has ended from the card of its page', async () => {
    const A = [
      ['2001', many('Old', 600)],
      ['2020', many('New', 600)],
    ];
    const { out: own } = await runJob(links, dumpFile({ A }), { linksOnly: true });
    await withViewer(async (page) => {
      expect(await page.locator('#held').innerText()).toBe(
        'This file holds every link of the run: 600 that stand at the end, and 600 that have ended.',
      );
      await search(page, 'A');
      await page.getByRole('button', { name: 'Show the other 550' }).last().click();
      await page.getByRole('button', { name: '→ Old 599 until 2020-01-01' }).click();
      expect(Object.keys((await drawn(page)).edges)).toContain('A > Old 599');
      await page.getByRole('button', { name: '2001-01-01 00:00 19 years' }).click();
      expect(await page.locator('#details .value').innerText()).toContain('linked on 2001-01-01');
    }, own);
  });

  it('keeps the links that stand when not all fit, and says how many it lacks', async () => {
    const A = [
      ['2001', many('Old', 9900)],
      ['2020', many('New', 600)],
    ];
    const { out: own } = await runJob(links, dumpFile({ A }), { linksOnly: true });
    await withViewer(async (page) => {
      expect(await page.locator('#held').innerText()).toMatch(
        /600 of 600 links that stand at the end, 9,400 of 9,900 that have ended.* The rest are in links\//,
      );
    }, own);
  });

  it('is linked from a report that draws its charts', async () => {
    const { page, errors, requests } = await openPage(join(out, 'report.html'));
    expect(await page.getByRole('link', { name: 'Explore the graph' }).getAttribute('href')).toBe(
      'graph.html',
    );
    await page.locator('#similarity .plot svg').first().waitFor();
    expect([errors, requests]).toEqual([[], []]);
  });
});
