import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { beforeAll, describe, expect, it } from 'vitest';
import { scratch, scratchFile } from '../../support/files.ts';
import { captureOf, dumpOf, linesOf, pageXml, ROLLBACK, run, scoresOf, simulated } from './support.ts';

const records = simulated(20, 2);
let model = null;
beforeAll(async () => {
  ({ model } = await run(captureOf(simulated(300))));
});

describe('JSON lines', () => {
  it.each([
    ['Windows line ends and blank lines', (text) => text.replaceAll('\n', '\r\n\r\n')],
    ['a byte order mark and no last line end', (text) => `\ufeff${text.trimEnd()}`],
    ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['gzip', gzipSync],
    [
      'other names for the labels',
      (text) => text.replaceAll('"safe"', '"Regular"').replaceAll('"vandal"', '"VANDALISM"'),
    ],
  ])('give the same rows with %s', async (_, change) => {
    const { rows } = await run(scratchFile('edits', change(linesOf(records))), { model });
    expect(rows).toEqual((await run(captureOf(records), { model })).rows);
  });

  it('are read from a folder of captures in one task, with times from the folder names', async () => {
    const folder = scratch();
    for (const [i, edit] of records.entries()) {
      const batch = join(folder, `myoutput-${1585680110000 + 10_000 * i}`);
      mkdirSync(batch);
      writeFileSync(join(batch, 'part-00000'), linesOf([{ ...edit, id: Number.NaN, time: Number.NaN }]));
      for (const name of ['_SUCCESS', '.part-00000.crc']) writeFileSync(join(batch, name), 'no data');
      writeFileSync(join(batch, 'part-00001'), '');
    }
    const { rows, summary } = await run(folder, { model });
    expect(rows[19]).toMatchObject({ id: 20, time: new Date('2020-03-31T18:45:00Z') });
    expect(summary.stages[0].tasks).toBe(1);
  });

  it('take the field names that watch prints, in any letter case, and keep an id that is no number', async () => {
    const lines = [
      { id: 'a-0', title: 'Bridge', user: 'Ann', text_old: 'a', text_new: 'b' },
      { ID: '007', Title: 'Mill', Editor: 'Bob', oldText: 'a', newText: 'b', revisionId: 12 },
      { text_old: 'a', text_new: 'b' },
    ];
    const { rows } = await run(scratchFile('a.jsonl', lines.map((line) => JSON.stringify(line)).join('\n')), {
      model,
    });
    expect(rows.map((row) => [row.id, row.source_id, row.title, row.user])).toEqual([
      [1, 'a-0', 'Bridge', 'Ann'],
      [7, '007', 'Mill', 'Bob'],
      [3, null, '', null],
    ]);
  });

  it("take Python's NaN for a missing value", async () => {
    const line =
      '{"title_page": "\\": NaN,", "name_user": NaN, "text_old": NaN, "text_new": "a", "label": NaN}';
    const { rows } = await run(scratchFile('pandas.jsonl', line), { model });
    expect(rows).toMatchObject([{ title: '": NaN,', user: null, label: null }]);
  });

  it('take "null" for no comment where the difference is already taken', async () => {
    const line = (editcomment) =>
      JSON.stringify({
        editid: 8,
        editor: 'A',
        editcomment,
        articletitle: 'T',
        added: 'lol',
        deleted: '',
        label: 'vandalism',
      });
    const { rows } = await run(scratchFile('pan.jsonl', ['null', null, ''].map(line).join('\n')), { model });
    expect(rows[0]).toMatchObject({ id: 8, title: 'T', user: 'A', label: 'vandal' });
    expect(rows).toEqual([rows[0], rows[0], rows[0]]);
  });

  it('take a time in any of the usual forms', async () => {
    const times = [
      '2020-03-31T20:41:50+02:00',
      '2020-03-31 18:41:50',
      '20200331184150',
      1585680110,
      1585680110000,
    ];
    const lines = times.map((time) => JSON.stringify({ text_old: 'a', text_new: 'b', time }));
    const { rows } = await run(scratchFile('times.jsonl', lines.join('\n')), { model });
    expect(rows.map(({ time }) => time)).toEqual(times.map(() => new Date('2020-03-31T18:41:50Z')));
  });

  const withLine = (number, line) =>
    scratchFile(
      'bad.jsonl',
      linesOf(records)
        .split('\n')
        .with(number - 1, line)
        .join('\n'),
    );

  it.each([
    ['{"text_old": "a", "text_n', 'the JSON is broken or cut short'],
    ['{"text_old": "", "text_new": "", "label": "spam"}', 'the label "spam" is unknown'],
    ['{"text_old": [], "text_new": ""}', '"text_old" is not a string'],
    ['{"title": "a"}', 'an edit needs "text_old" and "text_new"'],
    ['title,user', 'expected a JSON object'],
  ])('name the file and line of %s, however they are cut', async (line, cause) => {
    for (const partitionSize of ['1KB', '1MB']) {
      await expect(run(withLine(17, line), { model, partitionSize })).rejects.toThrow(
        `bad.jsonl, line 17: ${cause}`,
      );
    }
  });

  it('lose only their bad lines under --skip-bad', async () => {
    const { out, summary } = await run([withLine(2, '{'), withLine(19, '{')], {
      model,
      skipBad: true,
      partitionSize: '2KB',
    });
    expect(summary.counts).toMatchObject({ edits: 38, skipped: 2 });
    expect(
      readFileSync(join(out, 'skipped.jsonl'), 'utf8')
        .match(/line \d+/g)
        .sort(),
    ).toEqual(['line 19', 'line 2']);
  });
});

describe('CSV', () => {
  const edits = records.with(0, { ...records[0], oldText: ' "a"\u00a0b\n', newText: ' "a"\u00a0b, c\n\n' });
  const csvOf = (separator, lineEnd) =>
    [
      ['Id', 'Title', 'User', 'Comment', 'Timestamp', 'Label', 'Old text', 'New text'],
      ...edits.map((edit) => [
        edit.id,
        edit.title,
        edit.user,
        edit.comment,
        edit.time,
        edit.label,
        edit.oldText,
        edit.newText,
      ]),
    ]
      .map((cells) => `${cells.map((cell) => `"${String(cell).replaceAll('"', '""')}"`).join(separator)}\n`)
      .join('')
      .replaceAll('\n', lineEnd);

  it.each([
    [',', '\n', '1MB'],
    [';', '\r\n', '3KB'],
    ['\t', '\n', '1KB'],
  ])(
    'with %j and %j gives the rows of JSON lines, in partitions of %s',
    async (separator, lineEnd, partitionSize) => {
      const { rows } = await run(scratchFile('edits', csvOf(separator, lineEnd)), { model, partitionSize });
      expect(rows).toEqual((await run(captureOf(edits), { model })).rows);
    },
  );

  it.each([
    ['title,text_old\nA,a\n', /a.csv has no column named text_new/],
    ['added,deleted,label\na,b,spam\n', /a.csv, byte 20: the label "spam" is unknown/],
  ])('is refused as %j', (text, cause) =>
    expect(run(scratchFile('a.csv', text), { model })).rejects.toThrow(cause),
  );
});

describe('--truth', () => {
  const labelsWith = async (text, input = captureOf(records.slice(0, 4)), options = {}) => {
    const { rows, summary } = await run(input, { model, truth: scratchFile('truth.csv', text), ...options });
    return { labels: rows.map(({ label }) => label), summary };
  };

  it.each([
    'revision_id,label\n3,vandal\n1,Safe\n2,unsafe\n99,safe\n1,safe\n',
    '1;regular\r\n2.0;unsafe\r\n003;vandalism\r\n99;good\r\n',
    'REVISION_ID,ROLLBACK_REVERTED,UNDO_RESTORE_REVERTED\n1,F,F\n2,F,T\n3,T,F\n99,F,F\n',
    'rev_id\tdamaging\tgoodfaith\n1\tFalse\tTrue\n2\tTrue\tTrue\n3\tTrue\tFalse\n99\tFalse\tTrue\n',
  ])('takes the place of all labels, as %j', async (text) => {
    const { labels, summary } = await labelsWith(text);
    expect(labels).toEqual(['safe', 'unsafe', 'vandal', null]);
    expect(summary.counts).toMatchObject({ edits: 4, safe: 1, unsafe: 1, vandal: 1 });
    expect(summary.warnings.join()).toMatch(/1 revision that the input does not have.*no label for 1 edit/);
  });

  it("goes by the revision's id or the corpus's own, as its header says", async () => {
    const lines = [1, 2].map((editid) =>
      JSON.stringify({ editid, newrevisionid: 3 - editid, added: 'a', deleted: '' }),
    );
    const input = scratchFile('pan.jsonl', lines.join('\n'));
    expect((await labelsWith('revision_id,label\n1,vandal\n', input)).labels).toEqual([null, 'vandal']);
    expect((await labelsWith('editid,class\n1,vandalism\n', input)).labels).toEqual(['vandal', null]);
  });

  it('trains the model that the same labels in the input do', async () => {
    const all = simulated(300);
    const truth = scratchFile(
      'truth.csv',
      `revision_id,label\n${all
        .map(({ id, label }) => `${id},${label}\n`)
        .reverse()
        .join('')}`,
    );
    const trained = await run(captureOf(all.map((edit) => ({ ...edit, label: null }))), {
      truth,
      partitionSize: '60KB',
    });
    expect(readFileSync(trained.model, 'utf8')).toBe(readFileSync(model, 'utf8'));
  });

  it.each([
    ['revision_id,label\n1,safe\n1,vandal\n', {}, 'gives "1" two different labels'],
    ['revision_id,label\n1,maybe\n', {}, 'byte 18: the label "maybe" is unknown'],
    ['revision_id,score\n1,0.5\n', {}, 'has no column named label'],
    ['revision_id,label\n77,safe\n', { model: undefined }, 'no edit has its id in'],
  ])('is refused as %j', (text, options, cause) =>
    expect(labelsWith(text, undefined, options)).rejects.toThrow(cause),
  );
});

describe('a history dump', () => {
  const labelsOf = async (...revisions) => {
    const { rows } = await run(dumpOf(revisions.map((fields, i) => [i + 1, ...fields])), { model });
    return rows.map(({ label }) => label).join(' ');
  };

  it.each([
    [ROLLBACK, 'vandal'],
    ['Änderungen von [[Spezial:Beiträge/V|V]] rückgängig gemacht', 'vandal'],
    ['Undid revision 3 by [[Special:Contributions/V|V]]', 'unsafe'],
    ['Reverted good faith edits by [[Special:Contributions/V|V]]', 'unsafe'],
    ['Reverted edits by [[Special:Contributions/Former name|Former name]] to last version by A', 'vandal'],
    ['Änderung [[Spezial:Diff/3|3]] von [[Spezial:Beiträge/V|V]] rückgängig gemacht', 'unsafe'],
    ['rv', 'unsafe'],
  ])('marks what "%s" takes back as %s', async (comment, label) => {
    expect(await labelsOf(['A', 'a'], ['V', 'b'], ['V', 'c'], ['P', 'a', comment])).toBe(
      `safe ${label} ${label} safe`,
    );
  });

  it('marks only the end of a run that is rolled back to one of its own revisions', async () => {
    const comment = 'Reverted to revision [[Special:Diff/2|2]] by [[Special:Contributions/V|V]]';
    expect(await labelsOf(['A', 'a'], ['V', 'b'], ['V', 'c'], ['P', 'b', comment])).toBe(
      'safe safe vandal safe',
    );
  });

  it('marks nothing for a link to contributions that restores no text', async () => {
    expect(await labelsOf(['A', 'a'], ['V', 'b'], ['P', 'c', 'thanks, [[Special:Contributions/V|V]]'])).toBe(
      'safe safe safe',
    );
  });

  it('looks 15 revisions back for the same text', async () => {
    const between = (count) => [
      ['A', 'a'],
      ...Array.from({ length: count }, (_, i) => ['B', `b${i}`]),
      ['A', 'a'],
    ];
    expect(await labelsOf(...between(14))).toBe(`safe ${'unsafe '.repeat(14)}safe`);
    expect(await labelsOf(...between(15))).not.toContain('unsafe');
  });

  it('scores a revision as a capture of it and its parent is scored', async () => {
    const { rows } = await run(
      dumpOf([
        [1, 'A', 'a &amp; b'],
        [2, 'V', 'a &lt; poop', 'lol'],
      ]),
      { model },
    );
    const page = 'An old line.\n'.repeat(20);
    const edit = {
      ...records[0],
      title: 'Page 1',
      user: 'V',
      comment: 'lol',
      oldText: `${page}a & b`,
      newText: `${page}a < poop`,
    };
    expect(scoresOf(rows)[1]).toEqual(scoresOf((await run(captureOf([edit]), { model })).rows)[0]);
  });

  it('leaves out, with a warning, revisions whose text or parent is missing', async () => {
    const page = [
      [2, 'A', 'a', '', 1],
      [3, 'A', 'b'],
      [4, 'A', null],
      [5, 'A', 'c'],
      [6, 'A', 'd'],
    ];
    const { rows, summary } = await run(dumpOf(page), { model });
    expect(rows.map(({ id }) => id)).toEqual([3, 6]);
    expect(summary.warnings[0]).toMatch(/^Left out 3 revisions/);
    await expect(run(dumpOf(page.slice(0, 1)))).rejects.toThrow(/pages-meta-history/);
  });

  const chain = (...ids) => ids.map((id) => [id, 'A', `text ${id}`, '', id - 1 || '']);

  it('takes no difference across a gap between files', async () => {
    const files = [dumpOf(chain(1, 2)), dumpOf(chain(3)), dumpOf(chain(7, 8))];
    const { rows, summary } = await run(files, { model });
    expect(rows.map(({ id }) => id)).toEqual([1, 2, 3, 8]);
    expect(summary.warnings[0]).toMatch(/^Left out 1 revision /);
  });

  it.each([true, false])(
    'gives the same rows when listed newest first, with parents named: %s',
    async (named) => {
      const history = [
        ['A', 'a'],
        ['V', 'b poop'],
        ['P', 'a', ROLLBACK],
        ['B', null],
        ['B', 'c'],
        ['C', 'c river'],
        ['V', 'c river lol'],
      ].map(([user, text, comment], i) => [i + 1, user, text, comment, (named && i) || '']);
      const { rows } = await run(
        dumpOf(
          history,
          history.slice(0, 1).map(([, ...rest]) => [50, ...rest]),
        ),
        { model },
      );
      expect(rows.map(({ label }) => label)).toEqual(['safe', 'vandal', 'safe', 'safe', 'safe', 'safe']);
      for (const partitionSize of ['1KB', '1MB']) {
        const reversed = dumpOf(history.toReversed(), [[50, 'A', 'a']]);
        expect((await run(reversed, { model, partitionSize })).rows).toEqual(rows);
      }
    },
  );

  it('gives the same rows wherever it is cut, and when its pages go on in other files', async () => {
    const revision = fc.tuple(
      fc.constantFrom('A', 'V'),
      fc.constantFrom('a', 'b poop', 'c', 'd', null),
      fc.constantFrom('', ROLLBACK),
    );
    const pages = fc.array(fc.array(revision, { minLength: 3, maxLength: 12 }), {
      minLength: 1,
      maxLength: 4,
    });
    await fc.assert(
      fc.asyncProperty(pages, fc.integer({ min: 1024, max: 3000 }), async (histories, partitionSize) => {
        const numbered = histories.map((page, p) =>
          [['A', 'new'], ...page].map((fields, i) => [100 * p + i + 1, ...fields]),
        );
        const files = [
          dumpOf(...numbered.map((page) => page.slice(2))),
          dumpOf(...numbered.map((page) => page.slice(0, 2))),
        ];
        const { rows } = await run(dumpOf(...numbered), { model });
        expect((await run(files, { model, partitionSize })).rows).toEqual(rows);
      }),
      { numRuns: 6 },
    );
  });

  it('counts a revision once, under the newest title, when its page was moved between two dumps', async () => {
    const history = [
      [1, 'A', 'new'],
      [2, 'V', 'poop'],
      [3, 'A', 'new', ROLLBACK],
    ];
    const site = '<siteinfo><base>https://wiki.example/wiki/Main_Page</base></siteinfo>';
    const [earlier, later] = [
      pageXml(history.slice(0, 2), 7).replace('<title>', '<title>Draft of '),
      pageXml(history, 7),
    ].map((page) => scratchFile('dump.xml', `<mediawiki>${site}${page}</mediawiki>`));
    const { rows } = await run(later, { model });
    expect((await run([earlier, later], { model })).rows).toEqual(rows);
    expect((await run([later, earlier], { model })).rows).toEqual(rows);
  });
});
