import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { takeInventory } from '../../../../functions/wikidata/ledger/inventory.ts';
import { scratch } from '../../../support/files.ts';
import { byRevision, run } from '../support.ts';
import { addDay, linesOf } from './support.ts';

// `ledger/` is of format 1, and has the simulated days 1 and 2. Users have such ledgers, so never write it anew. If a
// change to the walk of a page fails this test, raise the number of `storedWalks`.
const FIXTURE = 'test/fixtures/ledger-v1';
const days = [1, 2, 3].map((day) => join(FIXTURE, `day${day}.xml.gz`));

it('goes on from a ledger of format 1 to the rows of one run over all its days', async () => {
  const ledger = scratch();
  cpSync(join(FIXTURE, 'ledger'), ledger, { recursive: true });
  expect(await takeInventory(ledger, true)).toMatchObject({ version: 1, revisions: 112, pages: 3, gaps: 0 });

  const [{ out }, whole] = [await addDay(ledger, days[2]), await run(days, { model: 'starter' })];
  const ids = new Set((await byRevision(out, 'revisions')).keys());
  expect(ids.size).toBe(25);
  for (const table of ['features', 'changes']) {
    const expected = (await linesOf(whole.out, table)).filter((line) =>
      ids.has(JSON.parse(line).revision_id),
    );
    expect(await linesOf(out, table)).toEqual(expected);
  }
  expect((await byRevision(out, 'queue')).get(2001)).toMatchObject({
    item_name: 'Sweden',
    status: 'standing',
  });
  const { out: all } = await addDay(ledger, []);
  expect(await linesOf(all, 'revisions')).toEqual(await linesOf(whole.out, 'revisions'));
});
