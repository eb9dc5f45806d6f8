import { gzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { ActionApi } from '../../../shared/live/action-api.ts';
import { fetchNames } from '../../../shared/names/api.ts';
import { loadNames } from '../../../shared/names/files.ts';
import { dataFile, describeWithData, fileInfo, scratchFile } from '../../support/files.ts';
import { serveLabels, withLabels } from './support.ts';

const quiet = { warn() {} };
const load = async (contents, languages = [], wanted = undefined) =>
  Object.fromEntries(await loadNames([fileInfo(scratchFile('names', contents))], languages, quiet, wanted));

const entities = [
  withLabels('Q5', { en: 'human', de: 'Mensch' }),
  withLabels('P31', { mul: 'is a, "sort of"' }),
];
const lines = entities.map((entity) => JSON.stringify(entity));

it.each([
  ['tabs with a header', 'id\tname\nQ5\thuman\nP31\tis a, "sort of"\n'],
  ['no header', 'Q5,human\nP31,"is a, ""sort of"""\n'],
  ['a third column of descriptions', 'Q5\thuman\ta species\nP31\tis a, "sort of"\tthe class\n'],
  ['a spreadsheet', Buffer.from('\ufeffLabel;ID\r\nhuman;q5\r\n"is a, ""sort of""";p31\r\n', 'utf16le')],
  [
    'the query service',
    'item,itemLabel\nhttp://www.wikidata.org/entity/Q5,human\nhttp://www.wikidata.org/entity/P31,"is a, ""sort of"""\n',
  ],
  ['a dump', gzipSync(`[\n${lines.join(',\n')}\n]\n`)],
  ['JSON lines', lines.join('\r\n')],
  ['a list on one line', JSON.stringify(entities)],
  ["the API's answer", JSON.stringify({ entities: { Q5: entities[0], P31: entities[1] } })],
])('reads the same names from %s', async (_form, contents) => {
  expect(await load(contents)).toEqual({ Q5: 'human', P31: 'is a, "sort of"' });
});

it('takes the first of the languages that an entity has, then mul, then English', async () => {
  const dump = [
    withLabels('Q1', { fr: 'fr', de: 'de', mul: 'mul', en: 'en' }),
    withLabels('Q2', { fr: 'fr', mul: 'mul', en: 'en' }),
    withLabels('Q3', { mul: 'mul', en: 'en' }),
    withLabels('Q4', { ja: 'ja', en: 'en' }),
    withLabels('Q5', { ja: 'ja' }),
  ].map((entity) => JSON.stringify(entity));
  expect(await load(dump.join('\n'), ['de-ch', 'fr'])).toEqual({ Q1: 'de', Q2: 'fr', Q3: 'mul', Q4: 'en' });
  expect(await load(dump.join('\n'), [], new Set(['Q3']))).toEqual({ Q3: 'en' });
  expect(await load('id,name,language\nQ5,human,en\nQ5,Mensch,de\nQ6,Hund,de\n', ['de'])).toEqual({
    Q5: 'Mensch',
    Q6: 'Hund',
  });
});

it.each([
  ['id,name\nQ5,human\nhuman,Q5\n', 'byte 17: "human" is no id'],
  [`[\n${lines[0]},\n${lines[1].slice(0, 30)}`, 'is no whole entity'],
  ['<mediawiki>', 'is XML'],
])('refuses a file that holds something else (%#)', async (contents, cause) => {
  await expect(load(contents)).rejects.toThrow(cause);
});

it('asks the API 50 ids at a time, and goes on past ids that are deleted or cannot exist', async () => {
  const ids = Array.from({ length: 60 }, (_, i) => `Q${i + 1}`);
  const { api, asked } = await serveLabels((id) => id !== 'Q7' && { en: `en ${id}`, de: `de ${id}` });
  const { read } = new ActionApi(new URL(api), { signal: new AbortController().signal, note() {} });
  const names = await fetchNames(read, [...ids, 'Q1', 'Q99999999999', 'enwiki'], ['de']);
  expect([...names]).toEqual(ids.filter((id) => id !== 'Q7').map((id) => [id, `de ${id}`]));
  expect(asked.map((call) => call.length)).toEqual([50, 11, 10]);
});

describeWithData('real files of names', () => {
  it.each([
    ['names.tsv.gz', 13_344 + 3_824, 'P27', 'country of citizenship'],
    ['json/opentapioca-sample.json.bz2', 100, 'Q31', 'Belgium'],
  ])('reads %s', async (path, count, id, name) => {
    const names = await loadNames([fileInfo(dataFile(`wikidata/${path}`))], [], quiet);
    expect([names.size, names.get(id)]).toEqual([count, name]);
  });
});
