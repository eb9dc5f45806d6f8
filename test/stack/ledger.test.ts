import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { CreateBucketCommand, S3Client } from '@aws-sdk/client-s3';
import { beforeAll, describe, expect, it } from 'vitest';
import { takeInventory } from '../../functions/wikidata/ledger/inventory.ts';
import { findStack } from '../../runtime/cloud/stack.ts';
import { save } from '../../shared/storage/storage.ts';
import { itKeepsItsDumpsInOrder } from '../functions/wikidata/ledger/order.ts';
import {
  addDay,
  publishedDay,
  resultsOfDays,
  smallFile,
  vandalised,
} from '../functions/wikidata/ledger/support.ts';
import { scratch } from '../support/files.ts';
import { describeOnStack, resultsOf, upload } from '../support/stack.ts';
import { hearNotices } from '../support/stack-calls.ts';
import { expectCallsGranted } from '../support/stack-grants.ts';

describeOnStack('wikidata', () => {
  beforeAll(() => new S3Client({ forcePathStyle: true }).send(new CreateBucketCommand({ Bucket: 'mirror' })));

  describe('a ledger on S3', () => itKeepsItsDumpsInOrder(() => `s3://mirror/ledgers/${randomUUID()}`));

  it("gives three days that are uploaded at once the rows of three local runs, and then syncs the mirror's next", async () => {
    const fetchNotices = await hearNotices('ledger');
    let notices = '';
    const days = [smallFile(1, { Q34: vandalised(110) }), smallFile(2), smallFile(3)];
    // Neither the names nor the order of the uploads tell which is the oldest.
    const keys = ['wikidata/c.xml', 'wikidata/a.xml', 'wikidata/b.xml'];
    await Promise.all([2, 1, 0].map((i) => upload(keys[i], readFileSync(days[i]))));
    const ledger = scratch();
    for (const [i, key] of keys.entries()) {
      const [there, here] = [await resultsOf(key), await addDay(ledger, days[i])];
      expect(await resultsOfDays([there.out])).toEqual(await resultsOfDays([here.out]));
    }

    // The status comes last, as on Wikimedia's servers.
    for (const [path, contents] of Object.entries(publishedDay(4)))
      await save(`s3://mirror/${path}`, contents);
    await expect
      .poll(async () => (notices += await fetchNotices()), { timeout: 240_000, interval: 2000 })
      .toMatch(/1 edit to review, up to 2026-12-04 12:03 UTC.*Sweden \(Q34\).*POOP.*diff=111/);
    const { dumps } = await takeInventory(`s3://${(await findStack()).results}/ledgers/daily`, true);
    expect(dumps.map(({ name }) => name)).toEqual([
      'c.xml',
      'a.xml',
      'b.xml',
      expect.stringContaining('20261204'),
    ]);
    await expectCallsGranted();
  }, 900_000);
});
