import { copyFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { links } from '../../../functions/links/job.ts';
import { dataFile, describeWithData, scratch, unpacked } from '../../support/files.ts';
import { readTable, runJob } from '../../support/runs.ts';
import { resultsOf } from './wiki.ts';

/** Enough to tell pages apart, in a fraction of the default's time. */
const QUICK = { dimensions: 16, epochs: 2, format: 'csv' };

describeWithData('the histories of Rocket and Holy Grail', () => {
  it('are 2 pages and 6,664 revisions, with the same results in either order of their files', async () => {
    const names = readdirSync(dataFile('links/history')).filter((name) => name.endsWith('.7z'));
    const reversed = scratch();
    for (const [i, name] of names.entries())
      copyFileSync(dataFile(`links/history/${name}`), join(reversed, `${9 - i}.7z`));
    const forwards = await resultsOf(await runJob(links, dataFile('links/history/*.7z'), QUICK));
    expect(forwards.counts).toMatchObject({ pages: 2, revisions: 6664 });
    expect(await resultsOf(await runJob(links, reversed, QUICK))).toEqual(forwards);
  });
});

describeWithData('the Greek Wikivoyage', () => {
  const DUMP = 'links/dumps/elwikivoyage-pages-articles.xml.bz2';
  let whole = null;
  beforeAll(async () => {
    whole = await runJob(links, unpacked(DUMP), QUICK);
  });

  it("has the dump's pages and redirects, and as many links as mwparserfromhell finds", async () => {
    expect(whole.summary.counts).toMatchObject({ pages: 2040, revisions: 2040, redirects: 240 });
    // It finds 14,789, of which six are files and a category under a foreign name.
    expect(whole.summary.counts.standingLinks).toBe(14_789 - 6);
    expect(await readTable(whole.out, 'links')).toHaveLength(whole.summary.counts.links);
  });

  it('has linked pages that are more similar than random pairs', () => {
    expect(whole.summary.metrics.linkedSimilarity).toBeGreaterThan(whole.summary.metrics.randomSimilarity);
  });

  it('gives the same results from partitions of its bzip2 file', async () => {
    const cut = await runJob(links, dataFile(DUMP), { ...QUICK, partitionSize: '300KB' });
    expect(await resultsOf(cut)).toEqual(await resultsOf(whole));
  });
});

describeWithData('other dumps', () => {
  it.each([
    ['history/NGC_4457.xml', { pages: 1, revisions: 28, infoboxes: 1 }],
    ['dumps/p2566p2583-multistream.xml.bz2', { pages: 17, revisions: 17 }],
    ['dumps/bgwiki-latest-pages-articles-shortened.xml.bz2', { pages: 3, revisions: 3 }],
  ])('reads %s', async (path, counts) => {
    expect((await runJob(links, dataFile(`links/${path}`), QUICK)).summary.counts).toMatchObject(counts);
  });

  it('refuses the stub', async () => {
    await expect(runJob(links, dataFile('links/dumps/stub-history-sample.xml.gz'))).rejects.toThrow(
      /is a stub dump/,
    );
  });
});
