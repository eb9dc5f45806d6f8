import { writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { dumpXml } from '../../shared/formats/mediawiki/dumps.ts';
import { scratchFile } from '../../support/files.ts';
import { readTable } from '../../support/runs.ts';
import { chain, labelled, rollbackOf, run, runPages } from './support.ts';

async function vandalismIn(revisions, options) {
  const { revisions: rows } = await runPages({ Q1: revisions }, options);
  return [...rows.values()].filter((row) => row.vandalism).map((row) => row.revision_id);
}

const start = [
  { user: 'Bad Guy', text: labelled('zero') },
  { user: 'Ann', text: labelled('good') },
  { user: 'Bad Guy', text: labelled('ugly') },
  { user: 'Bad Guy', text: labelled('evil') },
];

it.each([
  ['English', rollbackOf('Bad Guy')],
  ['German', 'Änderungen von [[Special:Contributions/Bad_Guy|Bad Guy]] rückgängig gemacht'],
  ["the wiki's own page names", 'Révocation des modifications de [[Spécial:Contributions/Bad Guy|Bad Guy]]'],
])("marks the editor's unbroken run before a rollback in %s", async (_language, comment) => {
  expect(await vandalismIn(chain(...start, { comment, text: labelled('good') }))).toEqual([103, 104]);
});

it.each([
  ['a thank-you', { comment: 'Thanks, [[Special:Contributions/Bad Guy|Bad Guy]]!', text: labelled('nice') }],
  ['a rollback of someone else', { comment: rollbackOf('Zed'), text: labelled('good') }],
  ['a rollback whose parent is not in the input', { parent: 999, comment: rollbackOf('Bad Guy') }],
  [
    'an undo',
    { comment: 'Undid revision 104 by [[Special:Contributions/Bad Guy|Bad Guy]]', text: labelled('ugly') },
  ],
])('takes %s for no rollback', async (_what, revision) => {
  expect(await vandalismIn(chain(...start, revision))).toEqual([]);
});

it('takes a thank-you to the editor who created the page for no rollback', async () => {
  const thanks = { comment: 'Thanks [[Special:Contributions/Eve|Eve]]!', text: labelled('new') };
  expect(
    await vandalismIn(
      chain({ user: 'Eve', text: labelled('a') }, { user: 'Eve', text: labelled('b') }, thanks),
    ),
  ).toEqual([]);
});

it('tells a rollback from a thank-you by the hashes of a stub dump', async () => {
  const stub = (last) =>
    chain(
      { sha1: 'a'.repeat(31) },
      { user: 'X', sha1: 'b'.repeat(31) },
      { comment: 'à [[Special:Contributions/X|X]]', sha1: last.repeat(31) },
    );
  expect(await vandalismIn(stub('a'))).toEqual([102]);
  expect(await vandalismIn(stub('c'))).toEqual([]);
});

it.each([
  ['/* undo:0||103|Bad Guy */', [103]],
  ['Undid revision 102 by [[Special:Contributions/Ann|Ann]]', [102]],
  ['Änderung 104 von [[Special:Contributions/Bad Guy|Bad Guy]] rückgängig gemacht', [104]],
  ['/* restore:0||101|Bad Guy */', [102, 103, 104]],
  ['Restored revision 50 by [[Special:Contributions/Old|Old]]', [102, 103, 104]],
  ['Annulation de la [[Spécial:Diff/103|modification]] de [[Special:Contributions/Bad Guy|Bad Guy]]', [103]],
  [
    'Änderung [[Spezial:Diff/104|104]] von [[Special:Contributions/Bad Guy|Bad Guy]] rückgängig gemacht.',
    [104],
  ],
  ['Undo revision [[Special:Diff/104|104]] by [[Special:Contributions/Bad Guy|Bad Guy]]', [104]],
])('counts %j under --label reverted only', async (comment, expected) => {
  expect(await vandalismIn(chain(...start, { user: 'Pat', comment }), { label: 'reverted' })).toEqual(
    expected,
  );
  expect(await vandalismIn(chain(...start, { comment }))).toEqual([]);
});

const [good, bad] = [{ text: labelled('good') }, { text: labelled('bad') }];
const undo = (id, name) => `/* undo:0||${id}|${name} */`;

it.each([
  [
    'an editor undoes their own slip',
    [
      { user: 'Bea', ...bad },
      { user: 'Bea', comment: undo(102, 'Bea'), ...good },
    ],
    [],
  ],
  [
    'the vandal undoes the revert, and is reverted again',
    [
      { user: 'Eve', ...bad },
      { comment: undo(102, 'Eve'), ...good },
      { user: 'Eve', comment: undo(103, 'Ann'), ...bad },
      { user: 'Pat', comment: undo(104, 'Eve'), ...good },
    ],
    [102, 104],
  ],
  [
    'a patroller takes a rollback back',
    [
      { user: 'Bea', ...bad },
      { user: 'Pat', comment: rollbackOf('Bea'), ...good },
      { user: 'Pat', comment: undo(103, 'Pat'), ...bad },
    ],
    [],
  ],
  [
    'the old label is typed in again',
    [
      { user: 'Eve', ...bad },
      { user: 'Pat', ...good },
    ],
    [102],
  ],
])('marks the right revisions as reverted when %s', async (_what, revisions, expected) => {
  expect(await vandalismIn(chain(good, ...revisions), { label: 'reverted' })).toEqual(expected);
});

it('knows the rollback of an account that was renamed afterwards', async () => {
  const comment = `${rollbackOf('Old Name')} to last revision by [[User:Ann|Ann]]`;
  expect(
    await vandalismIn(chain(good, { user: 'New Name', ...bad }, { user: 'Pat', comment, ...good })),
  ).toEqual([102]);
});

it('takes an undo that links to its diff in another language for no rollback', async () => {
  const comment =
    'Die [[Spezial:Diff/102|Änderung]] von [[Special:Contributions/Eve|Eve]] wurde zurückgenommen';
  const history = chain(good, { user: 'Eve', ...bad }, { user: 'Pat', comment, ...good });
  expect(await vandalismIn(history)).toEqual([]);
  expect(await vandalismIn(history, { label: 'reverted' })).toEqual([102]);
});

it('marks every revision under restores that overlap', async () => {
  const restore = (id) => ({ user: `Pat ${id}`, comment: `/* restore:0||${id}|X */` });
  const history = chain({}, {}, {}, {}, restore(103), {}, restore(104), restore(101));
  expect(await vandalismIn(history, { label: 'reverted' })).toEqual([102, 103, 104, 105, 106, 107]);
});

it('takes labels from a truth file alone, and leaves a revision that it lacks unlabelled', async () => {
  const truth = scratchFile(
    'truth.csv',
    'REVISION_ID,ROLLBACK_REVERTED,UNDO_RESTORE_REVERTED\n101,T,F\n102,F,T\n103,F,F\n103,F,F\n7,T,F\n',
  );
  const pages = { Q1: chain(...start, { comment: rollbackOf('Bad Guy'), text: labelled('good') }) };
  const { revisions, summary } = await runPages(pages, { truth });
  expect([...revisions.values()].map((row) => row.vandalism)).toEqual([true, false, false, null, null]);
  expect(summary.warnings).toContainEqual(expect.stringContaining('no row for 2 revisions'));
  expect(await vandalismIn(pages.Q1, { truth, label: 'reverted' })).toEqual([101, 102]);
});

it('refuses a truth file that contradicts itself', async () => {
  const truth = scratchFile('truth.csv', 'REVISION_ID,ROLLBACK_REVERTED\n101,T\n101,F\n');
  await expect(vandalismIn(chain({}), { truth })).rejects.toThrow('two different rows for revision 101');
});

it('counts a revision once, with its rollback, when its page was moved between two dumps', async () => {
  const history = chain(...start, { comment: rollbackOf('Bad Guy'), text: labelled('good') }).map(
    (revision) => ({ ...revision, model: 'wikitext' }),
  );
  const dumps = [{ 'Help:Draft': history.slice(0, 4) }, { 'Help:Labels': history }].map((pages) =>
    scratchFile('dump.xml', dumpXml(pages)),
  );
  const rows = await readTable((await run(dumps)).out, 'revisions');
  expect(rows.map((row) => row.vandalism)).toEqual([false, false, true, true, false]);
  expect(await readTable((await run(dumps.toReversed())).out, 'revisions')).toEqual(rows);
});

it('reads a folder that holds the truth beside the dump, and refuses the truth as a dump', async () => {
  const dump = scratchFile('dump.xml', dumpXml({ Q1: chain(...start) }));
  const truth = join(dirname(dump), 'truth.csv');
  writeFileSync(truth, 'REVISION_ID,ROLLBACK_REVERTED\n101,F\n102,F\n103,T\n104,F\n');
  const { summary } = await run(dirname(dump), { truth });
  expect(summary.counts).toMatchObject({ revisions: 4, vandalism: 1 });
  expect(summary.warnings.join()).toContain(
    `Passed over 1 file that this job does not take as input, such as ${truth}`,
  );
  await expect(run([dump, truth])).rejects.toThrow('truth.csv');
});
