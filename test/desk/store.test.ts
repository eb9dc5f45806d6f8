import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, it, onTestFinished } from 'vitest';
import { statusOf } from '../../desk/follow/fate.ts';
import { fatesInText, keptPassages } from '../../desk/follow/passages.ts';
import { agreementsOf } from '../../desk/server/agreement.ts';
import { Database } from '../../desk/store/database.ts';
import { prune } from '../../desk/store/pruning.ts';
import { openSessions } from '../../desk/store/queue.ts';
import { ROWS_PER_SLICE } from '../../desk/store/slices.ts';
import { loadTexts, packTexts, saveTexts } from '../../desk/store/texts.ts';
import { giveVerdict, takeBack, verdictsCsv } from '../../desk/store/verdicts.ts';
import { scratch, scratchFile } from '../support/files.ts';
import { exportedScores, patrol, smallWikidata } from './support.ts';

/** Of version 1, from a made-up wiki: revision 2 is judged vandalism, 4 is judged good, and 6 waits. */
function storedDesk() {
  const folder = scratch();
  writeFileSync(
    join(folder, 'desk.sqlite'),
    gunzipSync(readFileSync('test/fixtures/desk-v1/desk.sqlite.gz')),
  );
  return folder;
}

function opened(folder = storedDesk()) {
  const db = new Database(join(folder, 'desk.sqlite'));
  onTestFinished(() => db.close());
  return db;
}

describe("a desk's database", () => {
  it('opens whole from version 1', async () => {
    const { flags } = await smallWikidata();
    const desk = await patrol([...flags, '--keep-days', '36500'], { folder: storedDesk() });
    expect(await desk.verdicts()).toEqual(['2,vandalism', '4,good']);
    expect(await desk.queue()).toMatchObject([
      { edits: [6], editor: '192.0.2.1', change: { place: 'description (English)' } },
    ]);
    expect((await exportedScores(desk.folder)).map(([id]) => id)).toEqual([2, 4, 6]);
    await desk.stop();
  });

  it('is refused if it is from a later release, or no database', () => {
    const folder = storedDesk();
    const db = new Database(join(folder, 'desk.sqlite'));
    db.run('PRAGMA user_version = 99');
    db.close();
    expect(() => opened(folder)).toThrow(/from a later release .* version 99/);
    expect(() => new Database(scratchFile('desk.sqlite', 'text '.repeat(300)))).toThrow(/is damaged/);
  });

  it('lets old edits go with all that is theirs, unless they have a verdict', () => {
    const db = opened();
    const ids = () =>
      ['edits', 'findings', 'texts'].map((table) => String(db.column(`SELECT id FROM ${table}`).sort()));
    db.run('UPDATE edits SET seen_at = ?', Date.now() / 1000 - 31 * 86_400);
    prune(db, 32);
    expect(ids()).toEqual(Array(3).fill('2,4,6'));
    prune(db, 30);
    expect(ids()).toEqual(Array(3).fill('2,4'));
  });

  it('takes verdicts back one by one, to what they were', () => {
    const db = opened();
    const before = verdictsCsv(db);
    const turn = fc.tuple(
      fc.subarray([2, 4, 6], { minLength: 1 }),
      fc.constantFrom('good', 'vandalism', 'skipped', null),
    );
    const holds = fc.property(fc.array(turn, { maxLength: 4 }), (turns) => {
      for (const [ids, verdict] of turns) giveVerdict(db, ids, verdict);
      for (const [ids] of turns.toReversed()) expect(takeBack(db).sort()).toEqual(ids);
      expect(verdictsCsv(db)).toBe(before);
    });
    fc.assert(holds, { seed: 1, numRuns: 15 });
  });

  it('gives both texts back exactly, wherever they differ', async () => {
    const db = opened();
    const text = fc
      .tuple(fc.constantFrom('a', 'b𝄞', 'é\n'), fc.nat(400))
      .map(([unit, times]) => unit.repeat(times));
    const holds = fc.asyncProperty(fc.tuple(text, text, text, text), async ([head, before, after, tail]) => {
      const edit = { id: 2, time: 1, oldText: head + before + tail, newText: head + after + tail };
      saveTexts(db, 2, await packTexts(edit));
      expect(loadTexts(db, 2)).toEqual(edit);
    });
    await fc.assert(holds, { seed: 1, numRuns: 60 });
  });
});

describe('a pass over many edits', () => {
  const COUNT = 2.4 * ROWS_PER_SLICE;

  /** Seven edits share each score. Every tenth is rare, every fourth reverted and every hundredth judged. */
  function manyEdits() {
    const db = opened(scratch());
    db.run(
      `WITH RECURSIVE ids (id) AS (SELECT 1 UNION ALL SELECT id + 1 FROM ids WHERE id < ?1)
       INSERT INTO edits (id, session, title, time, editor_kind, comment, minor, patrolled, seen_at, score, words, status, verdict)
       SELECT id, id, id, 0, 'anonymous', '', 0, 0, 0, 1.0 * (id - id % 7) / ?1, iif(id % 10 = 1, 'rare', 'common'),
         iif(id % 4 = 0, 'reverted', 'standing'), CASE id % 200 WHEN 0 THEN 'vandalism' WHEN 100 THEN 'good' END FROM ids`,
      COUNT,
    );
    return db;
  }

  it('lets other work in, and finds each match once, worst first', async () => {
    const db = manyEdits();
    const search = openSessions(db, { q: 'rare' });
    expect(await Promise.race([search, new Promise((done) => setImmediate(done, 'other'))])).toBe('other');
    const rare = Array.from({ length: COUNT / 10 }, (_, i) => COUNT - 9 - 10 * i);
    expect((await search).sessions.map(({ session }) => session)).toEqual(rare);
    const common = await openSessions(db, { q: 'common' });
    expect([common.sessions.length, common.isCapped]).toEqual([2000, true]);
  });

  it('counts each edit once for the agreement', async () => {
    const desk = { db: manyEdits(), threshold: 0.5, path: 'desk', subject: {} };
    expect(await agreementsOf(desk)).toMatchObject({
      verdicts: { edits: COUNT / 100, bad: COUNT / 200 },
      reverts: { edits: COUNT, bad: COUNT / 4 },
    });
  });
});

describe('what became of an edit of wikitext', () => {
  const page = (year, food = 'fish', end = '') =>
    `The bridge was built in ${year} by the town.\n\nOtters that live below it eat ${food} all year.${end}`;
  const statusIn = (latest) => statusOf(fatesInText(latest)(keptPassages(page(1901), page(1066, 'cake'))));

  it.each([
    ['standing', page(1066, 'cake', '\n\nMore text.')],
    ['partly', page(1901, 'cake')],
    ['reverted', page(1901)],
    ['reverted', page(1901, 'fish', '\n\nSee also 1066.')],
    ['overwritten', page(1902, 'crabs')],
  ])('is %s', (status, latest) => expect(statusIn(latest)).toBe(status));

  it('still stands if it blanked the page and others only added to it', () => {
    expect(fatesInText('{{stub}}')(keptPassages(page(1901).repeat(3), ''))).toEqual(['stands']);
  });
});
