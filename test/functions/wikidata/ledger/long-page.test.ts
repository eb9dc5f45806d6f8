import fc from 'fast-check';
import { expect, it, vi } from 'vitest';
import { Extractor } from '../../../../functions/wikidata/inputs/extractor.ts';
import { takeInventory } from '../../../../functions/wikidata/ledger/inventory.ts';
import { LongPage } from '../../../../functions/wikidata/ledger/walks/long-page.ts';
import { decode, headLayout } from '../../../../functions/wikidata/ledger/walks/records.ts';
import { statusOfEdit } from '../../../../functions/wikidata/linking/fate.ts';
import { linkHistory } from '../../../../functions/wikidata/linking/page-history.ts';
import { Random } from '../../../../shared/base/random.ts';
import { storage } from '../../../../shared/storage/storage.ts';
import { dumpXml } from '../../../shared/formats/mediawiki/dumps.ts';
import { scratch, scratchFile } from '../../../support/files.ts';
import { labelled } from '../support.ts';
import { addDay } from './support.ts';
import { troubledHistory } from './troubled.ts';

function extracted(history) {
  const extractor = new Extractor();
  let parent = null;
  return history.map(({ id, parent: parentId = 0, time, user, comment, text }) => {
    const isAnonymous = user.startsWith('10.');
    const revision = {
      ...{ id, parentId, timestamp: time, comment, minor: false, hidden: !text, statedBytes: 0 },
      ...{
        userId: isAnonymous ? Number.NaN : 1,
        userName: isAnonymous ? null : user,
        ip: isAnonymous ? user : null,
      },
      ...{ model: 'wikibase-item', format: null, sha1: null, escapedText: text ? Buffer.from(text) : null },
    };
    const row = { ...extractor.read(revision, parent), title: 'Q1' };
    parent = revision;
    return row;
  });
}

/** Walks a day's revisions after those whose records a map holds. */
function walkDay(records, fresh, watched) {
  const find = (key) => records.get(key) ?? [];
  const out = { add: (key, entries) => records.set(key, entries) };
  if (records.size === 0) return new LongPage(fresh, 0).walkWhole(out);
  const page = new LongPage(fresh, 0, decode(headLayout, find('Q1')[0]), watched);
  for (;;) {
    const walked = page.walkWith(find, out);
    if (walked) return walked;
  }
}

it('goes on from its records to the rows and statuses of a walk from the start', () => {
  const property = fc.property(fc.nat(), fc.constantFrom(0, 0.01, 0.02, 0.3, 1), (seed, hiddenShare) => {
    const [revisions, random] = [extracted(troubledHistory(seed, 250, 1, hiddenShare)), new Random(seed)];
    const records = new Map();
    let watched = [];
    for (let start = 0, end = 0; start < revisions.length; start = end) {
      end += 1 + random.below(random.chance(0.5) ? 3 : 40);
      const whole = linkHistory(revisions.slice(0, end));
      const walked = walkDay(records, revisions.slice(start, end), watched);
      expect(JSON.stringify(walked.rows)).toBe(JSON.stringify(whole.slice(start)));
      expect(walked.watched).toEqual(watched.map(({ id }) => statusOfEdit(id, whole[id - 1].fate)));
      const queued = walked.rows.filter(() => random.chance(0.2));
      watched = [...walked.watched, ...queued.map(({ revision, fate }) => statusOfEdit(revision.id, fate))];
    }
  });
  fc.assert(property, { seed: 17, numRuns: 20, endOnFailure: true });
});

it("reads a small part of a long page's past, though the day undoes one of its first edits", async () => {
  const edit = (id, comment = `/* wbsetlabel-set:1|en */ name ${id}`) => ({
    ...{ id, parent: id - 1, time: 1.7e9 + 86_400 * id, user: `Editor ${id}`, comment },
    text: labelled(`name ${id}`),
  });
  const [ledger, length] = [scratch(), 4000];
  const dumpOf = (revisions) => scratchFile('day.xml', dumpXml({ Q1: revisions }));
  await addDay(ledger, dumpOf(Array.from({ length }, (_, i) => edit(i + 1))), { keepDays: 5 });
  await addDay(ledger, dumpOf([edit(length + 1)]), { keepDays: 5 });
  const { bytes } = await takeInventory(ledger, false);
  const read = vi.spyOn(storage, 'read');
  await addDay(ledger, dumpOf([edit(length + 2, '/* undo:0||9|Editor 9 */')]), { keepDays: 5 });
  const ranges = read.mock.calls
    .map(([range]) => range)
    .filter(({ location }) => location.startsWith(ledger));
  read.mockRestore();
  expect(ranges.filter(({ location }) => location.includes('pages-'))).toEqual([]);
  expect(ranges.reduce((sum, { start, end }) => sum + end - start, 0)).toBeLessThan(bytes / 3);
});
