import { gzipSync } from 'node:zlib';
import { expect, it, vi } from 'vitest';
import { wikidata } from '../../../../functions/wikidata/job.ts';
import { takeInventory } from '../../../../functions/wikidata/ledger/inventory.ts';
import { collect } from '../../../../shared/base/concurrency.ts';
import { storage } from '../../../../shared/storage/storage.ts';
import { scratchFile } from '../../../support/files.ts';
import { runJob } from '../../../support/runs.ts';
import { addDay, linesOf, resultsOfDays, smallDay, smallFile } from './support.ts';

const listing = (ledger) => collect(storage.list(ledger));
const namesIn = async (ledger) => (await takeInventory(ledger, true)).dumps.map(({ name }) => name);

/** What holds of a ledger in any store. */
export function itKeepsItsDumpsInOrder(newLedger) {
  async function ledgerOf(...days) {
    const ledger = await newLedger();
    for (const day of days) await addDay(ledger, smallFile(day));
    return ledger;
  }

  it('changes nothing for the same dump again, however it is packed, and gives the same results', async () => {
    const ledger = await ledgerOf(1);
    const first = await addDay(ledger, smallFile(2));
    const before = await listing(ledger);
    const again = await addDay(ledger, scratchFile('again.xml.gz', gzipSync(smallDay(2))));
    expect(await resultsOfDays([again.out])).toEqual(await resultsOfDays([first.out]));
    expect(again.summary.counts).toEqual(first.summary.counts);
    expect(await listing(ledger)).toEqual(before);
  });

  it('refuses a dump after a missed one with the dates, takes it with --allow-gap, and then goes on', async () => {
    const ledger = await ledgerOf(1);
    await expect(addDay(ledger, smallFile(3))).rejects.toMatchObject({
      name: 'UsageError',
      message: expect.stringMatching(
        /missed.*ends at 2026-12-01 12:03 UTC.*starts at 2026-12-03 12:01.*2 revisions.*--allow-gap/,
      ),
    });
    expect(await namesIn(ledger)).toEqual(['day1.xml']);
    const { summary } = await addDay(ledger, smallFile(3), { allowGap: true });
    expect(summary.counts.gaps).toBe(2);
    expect(summary.warnings.join()).toMatch(/gap.*2026-12-01.*2026-12-03/);
    // Its parent lies in the gap that was allowed.
    const next = await addDay(ledger, smallFile(4, { Q11: [{ id: 410, parent: 250 }] }));
    expect(next.summary.counts.gaps).toBe(1);
    expect((await takeInventory(ledger, true)).dumps.map(({ gaps }) => gaps)).toEqual([0, 2, 1]);
  });

  it('refuses a dump that is older than its end', async () => {
    const ledger = await ledgerOf(2, 3);
    const before = await listing(ledger);
    await expect(addDay(ledger, smallFile(1))).rejects.toThrow(/day1.xml is older.*2026-12-01.*2026-12-03/);
    await expect(addDay(ledger, smallFile(2))).rejects.toThrow('day2.xml is in the ledger already');
    expect(await listing(ledger)).toEqual(before);
    await expect(addDay(ledger, [smallFile(1), smallFile(4)])).rejects.toThrow(/older.*lacks 3 revisions/);
    expect(await namesIn(ledger)).toEqual(['day2.xml', 'day3.xml']);
    const { summary } = await addDay(ledger, [smallFile(1), smallFile(4)], { allowGap: true });
    expect(summary.counts.revisions).toBe(3);
    expect(summary.warnings.join()).toMatch(/Left out.*3 revisions/);
  });

  it('is as it was after a run that dies at any of its writes to it', async () => {
    const [ledger, day, real] = [await ledgerOf(1), smallFile(2), { ...storage }];
    const before = await takeInventory(ledger, true);
    for (let writes = 0; ; writes++) {
      let left = writes;
      const spies = ['create', 'createOnce'].map((method) =>
        vi
          .spyOn(storage, method)
          .mockImplementation((location, ...rest) =>
            location.startsWith(ledger) && left-- <= 0
              ? Promise.reject(new Error('killed'))
              : real[method](location, ...rest),
          ),
      );
      const { message } = await addDay(ledger, day).catch((error) => error);
      for (const spy of spies) spy.mockRestore();
      if (!message)
        return expect([writes > 3, await namesIn(ledger)]).toEqual([true, ['day1.xml', 'day2.xml']]);
      expect([message, await takeInventory(ledger, true)]).toEqual(['killed', before]);
    }
  });

  it('takes the dump of one of two writers, and refuses the other unless it is the same', async () => {
    const ledger = await ledgerOf(1);
    const race = (files) => {
      // Neither starts its last stage before both have come that far.
      const [last, waiting] = [wikidata.stages.at(-1), []];
      const meet = () => new Promise((go) => waiting.push(go) === 2 && waiting.map((own) => own()));
      const stages = wikidata.stages.with(-1, {
        ...last,
        work: (...args) => meet().then(() => last.work(...args)),
      });
      return Promise.allSettled(
        files.map((file) => runJob({ ...wikidata, stages }, file, { ledger, model: 'starter' })),
      );
    };
    expect((await race([smallFile(2), smallFile(2)])).map(({ status }) => status)).toEqual([
      'fulfilled',
      'fulfilled',
    ]);

    const ends = await race([smallFile(3), [smallFile(3), smallFile(4)]]);
    const [won, lost] = ends[0].status === 'fulfilled' ? ends : ends.toReversed();
    const { dumps } = await takeInventory(ledger, true);
    expect(lost.reason.message).toContain(`Another run added ${dumps[2].name}`);
    expect(dumps.map(({ revisions }) => revisions)).toEqual([
      3,
      3,
      (await linesOf(won.value.out, 'revisions')).length,
    ]);
  });
}
