import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { dumpXml } from '../../shared/formats/mediawiki/dumps.ts';
import { serveLabels, withLabels } from '../../shared/names/support.ts';
import { scratchFile } from '../../support/files.ts';
import { serve } from '../../support/servers.ts';
import { chain, item, runQueue } from './queue-support.ts';
import { byRevision, rollbackOf, rowsOf, run } from './support.ts';

const greta = (claims, labels = { en: 'Greta' }) => item('Q1', labels, claims);
const names = () =>
  scratchFile('names.tsv', 'P27\tcountry of citizenship\nQ34\tSweden\nQ97\tAtlantic Ocean\n');
const edits = chain(
  101,
  { text: greta({ P27: 'Q34' }) },
  { user: '192.0.2.1', text: greta({ P27: 'Q97' }) },
  { user: 'Bob', text: greta({ P27: 'Q97', P19: 'Q5' }) },
  { comment: rollbackOf('Bob'), text: greta({ P27: 'Q97' }) },
  { user: 'Cy', text: greta({ P27: 'Q97', P106: 'Q6' }) },
  { user: 'Di', text: greta({ P27: 'Q97', P106: 'Q2' }) },
);
const pages = { Q1: edits, Q2: chain(201, { text: item('Q2', { en: 'singer', de: 'Sängerin' }) }) };

it('lists what is not reverted or overwritten, in words, with names from a file and from the input', async () => {
  const { queue, summary } = await runQueue(pages, { names: names() });
  expect([...queue.keys()].sort()).toEqual([101, 102, 104, 106, 201]);
  expect(summary.metrics.queue).toEqual({ edits: 5, sessions: 5, threshold: 0 });
  expect(Object.entries(queue.get(102))).toEqual([
    ['revision_id', 102],
    ['session_id', 102],
    ['item_id', 'Q1'],
    ['item_name', 'Greta'],
    ['timestamp', new Date(102_000)],
    ['editor', '192.0.2.1'],
    ['score', expect.any(Number)],
    ['status', 'standing'],
    ['summary', 'country of citizenship: Sweden → Atlantic Ocean'],
    ['reasons', expect.stringMatching(/\w/)],
    ['url', 'https://www.wikidata.org/w/index.php?diff=102'],
  ]);
  expect(queue.get(106).summary).toBe('P106: Q6 → singer');
  const scores = [...queue.values()].map(({ score }) => score);
  expect(scores).toEqual([...scores].sort((a, b) => b - a));
});

it('says which statement a change of rank is in, also on a later day', async () => {
  const text = greta({ P27: 'Q34' });
  const Q1 = chain(101, { text }, { user: 'Bob', text: text.replace('normal', 'deprecated') });
  const monday = await runQueue({ Q1 }, { names: names() });
  const tuesday = await runQueue({ Q2: pages.Q2 }, { history: monday.out });
  for (const { queue } of [monday, tuesday])
    expect(queue.get(102).summary).toBe('country of citizenship (Sweden) › rank: normal → deprecated');
});

it('tells from the comments of a stub dump what they say', async () => {
  const comments = [
    '/* wbsetclaim-update:2||1 */ [[Property:P27]]: [[Q97]]',
    '/* wbeditentity-update-languages-short:0||en, de */',
    '/* wbeditentity-update:0| */ tidying',
  ];
  const Q1 = chain(101, ...['', ...comments].map((comment, i) => ({ user: `U${i}`, comment })));
  const { queue } = await runQueue({ Q1 }, { names: names() });
  expect([102, 103, 104].map((id) => queue.get(id).summary)).toEqual([
    'sets country of citizenship: Atlantic Ocean',
    'changes label, description or alias (English; German)',
    'no change that the input shows: "tidying"',
  ]);
});

describe('names', () => {
  it('come from a JSON entity dump in the language chosen, else mul, else English', async () => {
    const entities = [
      withLabels('P27', { en: 'country of citizenship', de: 'Staatsangehörigkeit' }),
      withLabels('Q34', { en: 'Sweden', mul: 'Sverige', fr: 'Suède' }),
      withLabels('Q97', { fr: 'océan Atlantique', en: 'Atlantic Ocean' }),
    ];
    const dump = `[\n${entities.map((one) => JSON.stringify(one)).join(',\n')}\n]\n`;
    const { queue } = await runQueue(pages, { names: scratchFile('all.json', dump), language: ['de'] });
    expect(queue.get(102).summary).toBe('Staatsangehörigkeit: Sverige → Atlantic Ocean');
  });

  it('change no feature and no score', async () => {
    const runs = [await runQueue(pages), await runQueue(pages, { names: names(), language: ['de'] })];
    const [plain, named] = await Promise.all(runs.map(({ out }) => rowsOf(out)));
    expect([named.features, named.scores]).toEqual([plain.features, plain.scores]);
    expect(named.queue).not.toEqual(plain.queue);
  });

  it('are the latest label that was neither reverted nor judged vandalism', async () => {
    const called = (user, en, comment) => ({ user, comment, text: greta({}, { en }) });
    const Q1 = chain(
      101,
      called('Ann', 'Greta'),
      called('Bob', 'Greta Garbo'),
      called('Cy', 'a fool'),
      called('Di', 'Greta Garbo', rollbackOf('Cy')),
      called('Ed', 'a clown'),
    );
    const reviewed = scratchFile('verdicts.csv', '102,good\n104,good\n105,vandalism\n');
    expect((await runQueue({ Q1 }, { reviewed })).queue.get(101).item_name).toBe('Greta Garbo');
  });

  it('are in the language chosen, and a later run reads them from the folder of this one', async () => {
    const first = await runQueue(pages, { names: names(), language: ['DE'] });
    expect(first.queue.get(106)).toMatchObject({ item_name: 'Greta', summary: 'P106: Q6 → Sängerin' });
    const { queue } = await runQueue({ Q1: edits }, { names: first.out, language: ['de'] });
    expect([102, 106].map((id) => queue.get(id).summary)).toEqual([
      'country of citizenship: Sweden → Atlantic Ocean',
      'P106: Q6 → Sängerin',
    ]);
  });

  it('are not what a suspect edit that still stands calls the item', async () => {
    const labels = ['Greta', 'Greta is dumb', 'Greta is very dumb'];
    const revisions = labels.map((en, i) => ({ user: `192.0.2.${i}`, text: greta({}, { en }) }));
    const { queue } = await runQueue({ Q1: chain(101, ...revisions) });
    expect(queue.get(103)).toMatchObject({
      item_name: 'Greta',
      summary: 'label (English): Greta is dumb → Greta is very dumb',
    });
  });

  it('are the label of a suspect edit that twenty later edits have let stand', async () => {
    const later = Array.from({ length: 20 }, (_, i) => ({
      text: greta({ P1: `Q${i + 1}` }, { en: 'Greta G.' }),
    }));
    const renamed = { user: '192.0.2.1', text: greta({}, { en: 'Greta G.' }) };
    const { queue } = await runQueue({ Q1: chain(101, { text: greta() }, renamed, ...later) });
    expect(queue.get(102).item_name).toBe('Greta G.');
  });

  it('are asked of the API only for what is shown and has none yet', async () => {
    const { api, asked } = await serveLabels((id) => ({ mul: `the ${id}` }));
    const { queue } = await runQueue(pages, { names: ['api', names()], api });
    expect(queue.get(106).summary).toBe('the P106: the Q6 → singer');
    expect(asked.flat().sort()).toEqual(['P106', 'P19', 'Q5', 'Q6']);
  });

  it('stay ids, with a warning, when the API refuses', async () => {
    const { url } = await serve((_request, response) => response.writeHead(403).end());
    const { queue, summary } = await runQueue(pages, { names: 'api', api: `${url}/w/api.php` });
    expect(queue.get(102).summary).toBe('P27: Q34 → Q97');
    expect(summary.warnings).toContainEqual(expect.stringMatching(/got no answer for 7 ids: .*HTTP 403/));
  });

  it('are not asked of a server that only the dump names', async () => {
    const { url, connections } = await serve((_request, response) => response.end());
    const xml = dumpXml(pages).replace('\n', `<siteinfo><base>${url}/wiki/Main_Page</base></siteinfo>\n`);
    await expect(run(scratchFile('dump.xml', xml), { names: 'api' })).rejects.toThrow(
      `--api ${url}/w/api.php`,
    );
    expect(connections.most).toBe(0);
  });
});

describe('--reviewed', () => {
  it('takes edits out of the queue, and overrules their labels', async () => {
    const reviewed = scratchFile(
      'verdicts.csv',
      'revision_id;Verdict\r\n102;Vandalism\r\n103;good\r\n106;\r\n9;good\r\n',
    );
    const { queue, out } = await runQueue(pages, { reviewed });
    expect([...queue.keys()].sort()).toEqual([101, 104, 106, 201]);
    const revisions = [...(await byRevision(out, 'revisions')).values()];
    expect(revisions.filter(({ vandalism }) => vandalism).map((row) => row.revision_id)).toEqual([102]);
  });

  it.each([
    ['102,maybe', 'the verdict "maybe" is unknown'],
    ['102,good\n102,vandalism', 'two different rows for revision 102'],
  ])('refuses %j', async (rows, cause) => {
    const reviewed = scratchFile('verdicts.csv', `REVISION_ID,VERDICT\n${rows}\n`);
    await expect(runQueue(pages, { reviewed })).rejects.toThrow(cause);
  });
});

describe('--history', () => {
  it('keeps earlier rows with their names until they are reviewed or gone', async () => {
    const monday = await runQueue(pages, { names: names() });
    const later = { id: 307, parent: 106, user: 'Ed', text: greta({ P27: 'Q97', P106: 'Q6' }) };
    const undo = { ...later, comment: '/* undo:0||106|Di */' };
    const reviewed = scratchFile('verdicts.csv', '201,good\n');
    const tuesday = await runQueue({ Q1: [undo] }, { history: monday.out, reviewed });
    expect([...tuesday.queue.keys()].sort()).toEqual([101, 102, 104, 307]);
    expect(tuesday.queue.get(102)).toEqual(monday.queue.get(102));

    const overlapping = await runQueue({ Q1: [edits[0], edits[1]] }, { history: tuesday.out });
    expect(overlapping.summary.metrics.queue.edits).toBe(4);

    const part = join(monday.out, 'history/part-00000.queue');
    writeFileSync(part, readFileSync(part).subarray(0, -20));
    await expect(runQueue({ Q1: [undo] }, { history: monday.out })).rejects.toThrow(
      'is damaged or cut short',
    );
  });
});
