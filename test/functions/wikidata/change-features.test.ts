import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { featureNamed } from '../../../functions/wikidata/features/table.ts';
import { dumpXml } from '../../shared/formats/mediawiki/dumps.ts';
import { itemSnak, snak, statement } from '../../shared/formats/wikibase/entities.ts';
import { scratchFile } from '../../support/files.ts';
import { byRevision, chain, entity, run, runPages } from './support.ts';

const DAY = 86_400;
const IP = '192.0.2.1';
const references = [{ snaks: { P248: [itemSnak('P248', 3)] } }];

const bridge = ({ description = 'bridge in Mostar', year = 1566, length = '+29' } = {}) =>
  entity({
    labels: { en: { language: 'en', value: 'Mostar Bridge' } },
    descriptions: { en: { language: 'en', value: description } },
    claims: {
      P571: [
        statement('Q1$a', snak('P571', 'time', { time: `+${year}-01-01T00:00:00Z`, precision: 9 }), {
          references,
        }),
      ],
      P2043: [statement('Q1$b', snak('P2043', 'quantity', { amount: length, unit: '1' }))],
    },
  });

const rude = { description: 'stupid cheese' };
const Q1 = chain(
  { time: 0, text: bridge() },
  { time: 2200 * DAY, user: IP, text: bridge(rude) },
  { time: 2200 * DAY + 60, user: IP, text: bridge({ ...rude, year: 1966 }) },
  { time: 2201 * DAY, text: bridge() },
  { time: 2203 * DAY, user: IP, text: bridge(rude) },
  { time: 2204 * DAY, user: 'Bea', text: bridge({ ...rude, length: '+29000' }) },
);
const { features, out } = await runPages({ Q1 });

it('measures a replaced term against the old one and the rest of the item, with no comment to go by', () => {
  expect(features.get(102)).toMatchObject({
    change_kind: 'description change',
    change_key: 'en',
    old_value_stood_seconds: 2200 * DAY,
    new_words_known: 0,
    old_words_known: expect.closeTo(2 / 3),
    value_words_kept: 0,
    rude_words_added: 1,
    new_value_reverts: 0,
  });
});

it('measures how far a date or an amount moved, and whether its reference stayed', () => {
  expect(features.get(103)).toMatchObject({
    date_moved_years: 400,
    keeps_references: true,
    amount_moved: null,
  });
  expect(features.get(106)).toMatchObject({ amount_moved: expect.closeTo(3), keeps_references: false });
});

it('sums up the session so far', () => {
  expect(features.get(103)).toMatchObject({
    session_changes: 2,
    session_rude_words: 1,
    session_pace_seconds: 60,
    user_earlier_edits: 1,
    user_edits_before_session: 0,
  });
});

it('knows a value that stood there before, and one that was reverted before', () => {
  expect(features.get(104)).toMatchObject({ new_value_stood_seconds: 2200 * DAY, revisions_taken_back: 2 });
  expect(features.get(105)).toMatchObject({ new_value_reverts: 1, old_value_stood_seconds: 2 * DAY });
});

it('gives a reason in words only where they are true', () => {
  const { says } = featureNamed('old_value_stood_seconds');
  const change = { part: 'description', action: 'change', key: 'en' };
  expect(says(2200 * DAY, change)).toBe('replaces a description that stood for six years');
  expect(says(60, change)).toBeUndefined();
});

it('queues vandalism with the starter model when a dump is too small to train on', async () => {
  const queue = await byRevision(out, 'queue');
  expect([104, 105].map((id) => queue.has(id))).toEqual([false, true]);
  expect(queue.get(105).reasons).toContain('the editor has no account');
});

it('ships a starter model that holds no text but the names of its features', () => {
  const { encoders } = JSON.parse(readFileSync('functions/wikidata/starter.json', 'utf8'));
  const texts = encoders
    .flatMap(({ values = [] }) => values.flat(2))
    .filter((value) => typeof value !== 'number');
  expect(encoders.some(({ values }) => values?.length > 10)).toBe(true);
  expect(texts).toEqual([]);
});

it('warns when a model does worse than "is anonymous"', async () => {
  // These labels call the repair vandalism and the insult good. Both are anonymous, so the baseline only guesses.
  const pages = {
    Q1: chain(
      { time: 0, text: bridge(rude) },
      { time: 60, user: '192.0.2.9', text: bridge() },
      { time: 120, user: IP, text: bridge(rude) },
    ),
  };
  const truth = scratchFile('truth.csv', 'REVISION_ID,ROLLBACK_REVERTED\n102,T\n103,F\n');
  const { summary } = await run(scratchFile('dump.xml', dumpXml(pages)), { model: 'starter', truth });
  expect(summary.warnings).toContainEqual(expect.stringContaining('does worse than "is anonymous"'));
});
