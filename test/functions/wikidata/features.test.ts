import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { GROUPS } from '../../../functions/wikidata/features/table.ts';
import { dumpXml } from '../../shared/formats/mediawiki/dumps.ts';
import { itemSnak, statement } from '../../shared/formats/wikibase/entities.ts';
import { scratchFile } from '../../support/files.ts';
import { byRevision, chain, entity, labelled, rollbackOf, run, runPages } from './support.ts';

const DAY = 86_400;
const near = (value) => expect.closeTo(value, 12);
const linked = (label, title) =>
  entity({
    labels: { de: { language: 'de', value: label } },
    sitelinks: { dewiki: { site: 'dewiki', title, badges: [] } },
  });

const pages = {
  Q1: [
    {
      id: 1,
      time: 0,
      user: 'Ann',
      comment: '/* wbsetlabel-add:1|en */ the red car',
      text: labelled('the red car'),
    },
    {
      id: 4,
      parent: 1,
      time: 4 * DAY,
      user: '192.0.2.1',
      comment: '/* wbsetlabel-set:1|ru */ Big RED bus',
      text: labelled('Big RED bus', 'ru'),
    },
    {
      id: 5,
      parent: 4,
      time: 4 * DAY + 30,
      user: '192.0.2.1',
      comment: '/* wbsetclaim-create:2||1 */ [[Property:P27]]: [[Q97]]',
      text: entity({ claims: { P27: [{}], P569: [{}, {}] } }),
    },
    {
      id: 7,
      parent: 5,
      time: 5 * DAY,
      user: 'Ann',
      comment: rollbackOf('192.0.2.1'),
      text: labelled('the red car'),
    },
  ],
  Q2: [
    {
      id: 2,
      time: DAY,
      user: 'Ann',
      comment: '/* wbsetsitelink-add:1|dewiki */ Kitten',
      text: linked('sitting', 'Kitten'),
    },
    {
      id: 6,
      parent: 2,
      time: 4 * DAY + 90,
      user: '192.0.2.1',
      comment: '/* wbsetlabel-set:1|de */ kitten',
      text: linked('kitten', 'Kitten'),
    },
    {
      id: 8,
      parent: 6,
      time: 6 * DAY,
      user: '192.0.2.1',
      comment: '/* wbsetclaim-create:2||1 */ [[Property:P27]]: [[Q97]]',
    },
  ],
  'Property:P3': [
    { id: 3, parent: 99, time: 2 * DAY, user: '~2026-11318-69', model: 'wikibase-property', text: entity() },
    { id: 10, parent: 3, time: 8 * DAY, user: 'CleanBot', model: 'wikibase-property' },
  ],
  'Talk:Q1': [{ id: 9, time: 7 * DAY, model: 'wikitext', text: '{ not JSON' }],
};

const { features, revisions } = await runPages(pages);

it("measures the comment's tail", () => {
  expect(features.get(4)).toMatchObject({
    upper_case_ratio: near(4 / 11),
    white_space_ratio: near(2 / 11),
    foreign_letter_ratio: 1,
    tail_length: 11,
    capitalised_word_ratio: near(2 / 3),
    shared_words: 1,
    parent_tail_similarity: near(1 / 5),
    language: 'ru',
    is_latin_language: false,
    content_type: 'text',
    parent_subaction: 'add',
  });
  expect(features.get(5)).toMatchObject({
    property: 'P27',
    item_value: 'Q97',
    literal_value: null,
    item_ids_added_ratio: 1,
  });
});

it('leaves the ratios of an empty tail missing', () => {
  expect(features.get(3)).toMatchObject({ upper_case_ratio: null, bad_word_ratio: null, tail_length: 0 });
});

it('compares a new label or sitelink with the other by edit distance', () => {
  expect(features.get(2)).toMatchObject({
    sitelink_label_similarity: near(1 - 3 / 7),
    label_sitelink_similarity: null,
  });
  expect(features.get(6)).toMatchObject({ sitelink_label_similarity: null, label_sitelink_similarity: 1 });
});

it("counts the entity's parts and their change from the parent", () => {
  const [before, after] = pages.Q1.slice(1, 3).map(({ text }) => text.length);
  expect(features.get(5)).toMatchObject({
    json_length: after,
    bytes_added: after - before,
    claims_count: 2,
    statements_added: 3,
    labels_added: -1,
    has_birth_date: true,
    has_death_date: false,
    seconds_since_parent: 30,
    session_position: 2,
  });
  expect(features.get(3)).toMatchObject({ bytes_added: null, seconds_since_parent: null, parent_id: 99 });
  expect(features.get(8)).toMatchObject({ labels_count: null, has_birth_date: null, action: 'wbsetclaim' });
});

it("counts the editor's and the item's past across items", () => {
  expect(features.get(7)).toMatchObject({
    user_earlier_edits: 2,
    user_earlier_items: 2,
    user_earlier_items_created: 2,
    user_earlier_edits_of_item: 1,
    user_idle_seconds: 4 * DAY,
    item_earlier_revisions: 3,
    item_earlier_editors: 2,
    item_edits_per_day: near(3 / 5),
  });
  expect(features.get(8)).toMatchObject({
    user_earlier_edits: 3,
    user_earlier_items: 2,
    value_earlier_edits: 1,
  });
});

it('counts a revert against an editor only from the time that it happened', () => {
  expect(features.get(6).user_reverted_ratio).toBe(0);
  expect(features.get(8)).toMatchObject({ user_reverted_ratio: near(2 / 3), property_reverted_ratio: 1 });
});

it('takes neither an IP address nor a temporary account for a registered editor', () => {
  expect([1, 4, 3].map((id) => features.get(id).is_registered)).toEqual([true, false, false]);
  expect(features.get(4).ip_number).toBe(0xc0000201);
});

it('reads the forms that newer tools and dumps have', async () => {
  const instance = (number, rank) => statement(`Q1$${number}`, itemSnak('P31', number), { rank });
  const text = entity({
    labels: { mul: { language: 'mul', value: 'Kitten' } },
    claims: { P31: [instance(5, 'deprecated'), instance(146, 'normal')] },
    sitelinks: { dewiki: { site: 'dewiki', title: 'Kitten', badges: [] } },
  });
  const comments = [
    '/* wbsetsitelink-add:1|dewiki */ Kitten',
    '/* wbcreateclaim-create:1| */ [[Property:P373]]: Cats, grey, #quickstatements; #temporary_batch_1',
    '/* wbeditentity-update-languages-short:0||de, fr */',
  ];
  const xml = dumpXml({ Q1: chain(...comments.map((comment) => ({ comment, text }))) }).replaceAll(
    /<username>Ann<\/username><id>\d+/g,
    '<username>2001:db8::7</username><id>0',
  );
  const { out } = await run(scratchFile('dump.xml', xml));
  expect([...(await byRevision(out, 'features')).values()]).toMatchObject([
    { sitelink_label_similarity: 1, instance_of: 'Q146', is_registered: false },
    { literal_value: 'Cats, grey' },
    { content_type: 'text' },
  ]);
  expect((await byRevision(out, 'revisions')).get(101)).toMatchObject({
    contributor_ip: '2001:db8::7',
    contributor_name: null,
  });
});

it('lists a wikitext revision and gives it no features', () => {
  expect(revisions.get(9)).toMatchObject({ item_id: 'Talk:Q1', model: 'wikitext' });
  expect(revisions.get(3).item_id).toBe('P3');
  expect(features.has(9)).toBe(false);
});

it('reads "NA" as North America, and leaves out the tag that patrollers add', async () => {
  const meta = scratchFile(
    'meta.csv',
    'REVISION_ID,USER_COUNTRY_CODE,USER_CONTINENT_CODE,REVISION_TAGS\n4,NA,NA,"mw-reverted,mobile edit"\n5,,,"[""mw-reverted""]"\n',
  );
  const joined = (await runPages(pages, { meta })).features;
  expect(joined.get(4)).toMatchObject({ country: 'NA', continent: 'NA', city: null, tags: 'mobile edit' });
  expect(joined.get(5).tags).toBe(null);
});

it.each([
  [
    'SQL',
    (ann, bot) =>
      `-- MySQL dump\nINSERT INTO \`user_groups\` VALUES (${ann},'sysop',NULL),(${ann},'propertycreator','20300101000000'),\n(${bot},_binary 'bot',NULL);\n`,
  ],
  ['CSV', (ann, bot) => `ug_user,ug_group\n${ann},sysop\n${ann},propertycreator\n${bot},bot\n`],
  ['CSV with no header', (ann, bot) => `${ann};SYSOP\r\n${ann};propertycreator\r\n${bot};bot\r\n`],
])('reads user groups from %s', async (_form, file) => {
  const users = scratchFile('users', file(...[1, 10].map((id) => revisions.get(id).contributor_id)));
  const joined = (await runPages(pages, { users })).features;
  expect(joined.get(1)).toMatchObject({ is_privileged: true, is_property_creator: true, is_bot: false });
  expect(joined.get(10)).toMatchObject({ is_bot: true, is_unflagged_bot: false });
  expect(features.get(10)).toMatchObject({ is_bot: null, is_unflagged_bot: true });
});

it('adds the JSON and its sections with --with-entity', async () => {
  const rows = (await runPages(pages, { withEntity: true })).revisions;
  expect(rows.get(1)).toMatchObject({
    json: pages.Q1[0].text,
    labels: '{"en":{"language":"en","value":"the red car"}}',
    claims: '{}',
  });
  expect(rows.get(8)).toMatchObject({ json: null, labels: null });
});

it('has a page in the docs that is written from the table', async () => {
  const [intro] = readFileSync('docs/wikidata-features.md', 'utf8').split(/^## /m);
  const leftOutBy = ({ ofEditor, needsContext, rawId, ofSample }) =>
    [ofEditor && '`--fair`', needsContext && '`--live`', rawId && 'default', ofSample && 'few items']
      .filter(Boolean)
      .join(', ');
  const sections = Object.entries(GROUPS).map(
    ([group, list]) =>
      `## ${group} (${list.length})\n\n| Column | Type | Meaning | Left out by |\n|---|---|---|---|\n${list
        .map(
          (feature) =>
            `| \`${feature.name}\` | ${feature.type} | ${feature.meaning} | ${leftOutBy(feature)} |\n`,
        )
        .join('')}`,
  );
  await expect(intro + sections.join('\n')).toMatchFileSnapshot('../../../docs/wikidata-features.md');
});
