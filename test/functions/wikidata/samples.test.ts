import { readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { expect, it } from 'vitest';
import { Random } from '../../../shared/base/random.ts';
import { dataFile, describeWithData, scratchFile } from '../../support/files.ts';
import { byRevision, run } from './support.ts';

const sample = (path) => dataFile(`wikidata/${path}`);
const vandalismIn = async (out) =>
  [...(await byRevision(out, 'revisions')).values()]
    .filter((row) => row.vandalism)
    .map((row) => row.revision_id);

describeWithData('the sample dumps', () => {
  it.each([
    ['history/scholarly-history.xml.bz2', 5375, 62_281],
    ['dumps/wdtk-mock.xml', 4, 10],
    ['dumps/wdtk-empty.xml', 0, 0],
    ['dumps/wdvd-dump-test.xml', 4, 6],
    ['dumps/wikibrain-a.xml.bz2', 1236, 1236],
    ['dumps/wikibrain-b.xml.bz2', 1646, 1646],
    ['dumps/dbpedia-minidump.xml.bz2', 47, 47],
  ])(
    'counts the pages and revisions of %s, and scores them with the starter model',
    async (path, pages, revisions) => {
      const { summary } = await run(sample(path));
      expect(summary.counts).toEqual({ pages, revisions, vandalism: 0 });
      expect(summary.warnings).toEqual([
        expect.stringMatching(/^No model was trained.*The starter model gave/),
      ]);
      if (revisions === 0) return;
      expect(summary.metrics.isStarter).toBe(true);
      if (path.startsWith('history')) expect(summary.metrics.queue.edits).toBeLessThan(0.005 * revisions);
    },
  );

  it("finds the daily sample's four rolled-back revisions", async () => {
    const { out, summary } = await run(sample('dumps/wdtk-daily-20140220.xml'));
    expect(summary.counts).toEqual({ pages: 2, revisions: 7, vandalism: 4 });
    expect(await vandalismIn(out)).toEqual([110652822, 110652868, 110652942, 110653008]);
  });

  it('keeps the 56 whole revisions of a file that is cut short, and reads the side files of its corpus', async () => {
    const dump = sample('wdvc/wdvc16-2013-01-truncated.xml');
    await expect(run(dump)).rejects.toThrow('cut short');
    const [truth, meta] = ['truth', 'meta'].map((name) => dataFile(`wikidata/wdvc/wdvc16-${name}-head.csv`));
    const { summary } = await run(dump, { skipBad: true, truth, meta, partitionSize: '20KB' });
    expect(summary.counts).toMatchObject({ revisions: 56, skipped: 1 });
    expect(summary.warnings).toContainEqual(
      expect.stringContaining('truth file has no row for 56 revisions'),
    );
  });
});

describeWithData('reverted-edits', () => {
  const dump = sample('labelled/reverted-edits.xml.bz2');
  const truth = parse(readFileSync(dataFile('wikidata/labelled/reverted-edits-truth.csv')), { from: 2 });
  const idsWhere = (test) =>
    truth
      .filter(test)
      .map(([id]) => Number(id))
      .sort();

  /** Its truth file follows the comments, and so counts a revert of one's own edit, or one that was taken back. */
  const isExcused = (row, rows) => {
    const later = rows.filter((other) => other.item_id === row.item_id && other.timestamp >= row.timestamp);
    const isItsRevert = ({ comment }, i) =>
      comment?.includes(row.revision_id) || (i < 4 && /^Reverted/.test(comment));
    const isTakenBack = later.some((other, i) => isItsRevert(other, i) && other.reverted_by !== null);
    return !row.vandalism && (row.is_self_revert || isTakenBack);
  };

  it('has the rollbacks of its truth file that stood, and a forest that beats the anonymity baseline', async () => {
    const { out, summary } = await run(dump, { classifier: ['forest'] });
    expect(summary.counts).toEqual({ pages: 132, revisions: 3321, vandalism: 618 });
    const rows = [...(await byRevision(out, 'revisions')).values()];
    const inTruth = new Set(idsWhere(([, rolledBack]) => rolledBack === 'T'));
    const differing = rows.filter((row) => row.vandalism !== inTruth.has(row.revision_id));
    expect(differing.filter((row) => !isExcused(row, rows)).map((row) => row.revision_id)).toEqual([]);
    expect(summary.metrics.rocAuc).toBeGreaterThan(summary.metrics.baseline.rocAuc);
    expect(summary.metrics.prAuc).toBeGreaterThan(summary.metrics.baseline.prAuc);
  });

  it('has every undo of its truth file that stood, which leaves out restores', async () => {
    const rows = [...(await byRevision((await run(dump, { label: 'reverted' })).out, 'revisions')).values()];
    const inTruth = new Set(idsWhere((row) => row.includes('T')));
    const restores = (later, { item_id, revision_id }) =>
      later.item_id === item_id &&
      later.revision_id > revision_id &&
      Number(/^(?:\/\* restore:0\|\||Restored revision )(\d+)/.exec(later.comment)?.[1]) < revision_id;
    const differing = rows.filter((row) => row.vandalism !== inTruth.has(row.revision_id));
    const unexplained = differing.filter((row) =>
      row.vandalism ? !rows.some((later) => restores(later, row)) : !isExcused(row, rows),
    );
    expect(unexplained.map((row) => [row.revision_id, row.vandalism])).toEqual([]);
  });

  it('gives a ROC-AUC near 0.5 with shuffled labels', async () => {
    const areas = [];
    for (const seed of [1, 2, 3]) {
      const labels = new Random(seed).shuffle(truth.map(([, rolledBack]) => rolledBack));
      const file = scratchFile(
        'truth.csv',
        `REVISION_ID,ROLLBACK_REVERTED\n${truth.map(([id], i) => `${id},${labels[i]}\n`).join('')}`,
      );
      areas.push((await run(dump, { truth: file })).summary.metrics.rocAuc);
    }
    expect((areas[0] + areas[1] + areas[2]) / 3).toBeCloseTo(0.5, 1);
  });
});
