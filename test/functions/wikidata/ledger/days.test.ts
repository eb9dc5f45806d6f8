import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { dumpXml } from '../../../shared/formats/mediawiki/dumps.ts';
import { describeWithData, scratch, scratchFile, unpacked } from '../../../support/files.ts';
import { byRevision, rollbackOf, run, simulated } from '../support.ts';
import { addDay, dayFiles, linesOf, resultsOfDays, smallFile, vandalised } from './support.ts';
import { troubledHistory } from './troubled.ts';

/** So that no suspect that is gone is forgotten, and a run with no input takes every revision. */
const FOR_EVER = { keepDays: 10_000 };

async function expectDaysLikeTheWhole(dump, { numRuns, mostDays }) {
  const xml = readFileSync(dump, 'utf8');
  const whole = await run(dump, { model: 'starter', label: 'reverted' });
  const expected = await resultsOfDays([whole.out]);
  const revisions = await linesOf(whole.out, 'revisions');
  const cuts = fc.array(fc.double({ min: 0.02, max: 0.98, noNaN: true }), {
    minLength: mostDays - 3,
    maxLength: mostDays - 1,
  });
  const property = fc.asyncProperty(
    fc.noBias(cuts),
    fc.integer({ min: 3, max: 12 }),
    async (shares, parts) => {
      const [ledger, outs] = [scratch(), []];
      const options = { ...FOR_EVER, label: 'reverted', partitionSize: Math.ceil(xml.length / parts / 2) };
      for (const day of dayFiles(xml, shares)) outs.push((await addDay(ledger, day, options)).out);
      expect(await resultsOfDays(outs)).toEqual(expected);
      const { out } = await addDay(ledger, [], options);
      expect(await linesOf(out, 'revisions')).toEqual(revisions);
      expect(await resultsOfDays([out])).toEqual(expected);
    },
  );
  await fc.assert(property, { seed: 17, numRuns, endOnFailure: true });
  return expected;
}

it('gives the days of a simulated history the features, changes, scores and queue of one run over all', async () => {
  const { queue } = await expectDaysLikeTheWhole((await simulated(600)).dump, { numRuns: 2, mostDays: 8 });
  expect(queue.length).toBeGreaterThan(0);
});

it('does so for pages whose walks it stores', async () => {
  const pages = { Q1: troubledHistory(1, 260), 'Property:P2': troubledHistory(2, 200, 1000) };
  const { queue } = await expectDaysLikeTheWhole(scratchFile('dump.xml', dumpXml(pages)), {
    numRuns: 1,
    mostDays: 8,
  });
  expect(queue.length).toBeGreaterThan(0);
});

describeWithData('real histories that are cut into days', () => {
  it.each(['wikidata/labelled/reverted-edits.xml.bz2'])('%s', async (path) => {
    await expectDaysLikeTheWhole(unpacked(path), { numRuns: 1, mostDays: 6 });
  });
});

it("keeps yesterday's vandalism in the queue until it is reverted or reviewed, and then corrects its label", async () => {
  const ledger = scratch();
  const queueAfter = async (dump, options) =>
    [...(await byRevision((await addDay(ledger, dump, options)).out, 'queue')).keys()]
      .filter((id) => id === 111 || id === 121)
      .sort();
  const stored = async () => (await byRevision((await addDay(ledger, [])).out, 'revisions')).get(111);

  expect(await queueAfter(smallFile(1, { Q34: vandalised(110), Q35: vandalised(120) }))).toEqual([111, 121]);
  expect(await queueAfter(smallFile(2))).toEqual([111, 121]);
  expect(await stored()).toMatchObject({ vandalism: false, status: 'standing' });
  const rollback = {
    id: 310,
    parent: 111,
    user: 'Bob',
    comment: rollbackOf('10.0.0.7'),
    text: vandalised(110)[0].text,
  };
  expect(await queueAfter(smallFile(3, { Q34: [rollback] }))).toEqual([121]);
  expect(await stored()).toMatchObject({ vandalism: true, status: 'reverted', reverted_by: 310 });
  const again = {
    id: 410,
    parent: 310,
    user: 'Eve',
    comment: '/* undo:0||310|Bob */',
    text: vandalised(110)[1].text,
  };
  expect(await queueAfter(smallFile(4, { Q34: [again] }))).toEqual([111, 121]);
  const reviewed = scratchFile('reviewed.csv', 'REVISION_ID,VERDICT\n111,good\n');
  expect(
    (await addDay(ledger, smallFile(4, { Q34: [again] }), { reviewed })).summary.warnings.join(),
  ).toContain('takes no verdicts');
  expect(await queueAfter(smallFile(5), { reviewed })).toEqual([121]);
  expect(await queueAfter(smallFile(6), { keepDays: 1 })).toEqual([121]);
});
