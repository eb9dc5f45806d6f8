import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { beforeAll, describe, expect, it } from 'vitest';
import { scratch, scratchFile } from '../../support/files.ts';
import { captureOf, linesOf, run, scoresOf, simulated } from './support.ts';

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

const revisionXml = ([id, user, text, comment = '', parent = '']) =>
  `<revision><id>${id}</id>${parent && `<parentid>${parent}</parentid>`}<timestamp>${new Date(1e12 + 1000 * id).toISOString().replace('.000', '')}</timestamp>
  <contributor><username>${user}</username><id>1</id></contributor><comment>${comment}</comment>
  ${text === null ? '<text deleted="deleted" />' : `<text>${'An old line.\n'.repeat(20)}${text}</text>`}</revision>\n`;
const pageXml = (revisions, id) =>
  `<page><title>Page ${id}</title><ns>0</ns><id>${id}</id>\n${revisions.map(revisionXml).join('')}</page>\n`;
const dumpOf = (...pages) =>
  scratchFile(
    'dump.xml',
    `<mediawiki>\n${pages.map((page, i) => pageXml(page, 20 * i + 1)).join('')}</mediawiki>\n`,
  );

const ROLLBACK = 'Reverted edits by [[Special:Contributions/V|V]] to last version by A';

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
    ['rv', 'unsafe'],
  ])('marks what "%s" takes back as %s', async (comment, label) => {
    expect(await labelsOf(['A', 'a'], ['V', 'b'], ['V', 'c'], ['P', 'a', comment])).toBe(
      `safe ${label} ${label} safe`,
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

  it('takes no difference backwards from a page that is listed newest first', async () => {
    await expect(run(dumpOf(chain(3, 2, 1)), { model })).rejects.toThrow(/oldest first/);
  });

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
