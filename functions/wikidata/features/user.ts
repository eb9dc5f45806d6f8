import { isIPv4, isIPv6 } from 'node:net';
import type { Meta } from '../inputs/side-files.ts';
import { Right } from '../inputs/user-groups.ts';
import type { Edit } from './edit.ts';
import { category, count, EDITOR, EDITOR_CONTEXT, type Feature, flag, ratio, SAMPLE } from './feature.ts';
import { atLeast, atMost, duration, percent, several } from './phrases.ts';

const BOT_NAME = /bot\b|bot\d|^bot[\s_-]/i;

const hasRight = (name: string, meaning: string, right: number): Feature =>
  flag(name, meaning, ({ rights }) => (rights === null ? null : (rights & right) !== 0), EDITOR_CONTEXT);

const place = (name: string, what: string, field: keyof Meta): Feature =>
  category(name, `The editor's ${what}`, ({ meta }) => meta?.[field], EDITOR_CONTEXT);

function isUnflaggedBot({ revision, registered, rights }: Edit): boolean | null {
  return registered && BOT_NAME.test(revision.userName ?? '') && !((rights ?? 0) & Right.bot);
}

/** An IPv4 address whole. Of an IPv6 address the first 48 bits, which name its network, above all of IPv4. */
function ipNumber({ revision: { ip } }: Edit): number | null {
  if (ip === null) return null;
  if (isIPv4(ip)) return ip.split('.').reduce((number, byte) => number * 256 + Number(byte), 0);
  if (!isIPv6(ip)) return null;
  const groups = ip.split('::')[0].split(':');
  return 2 ** 32 + [0, 1, 2].reduce((number, i) => number * 65536 + Number.parseInt(groups[i] || '0', 16), 0);
}

export const user: Feature[] = [
  flag('is_registered', 'The editor has an account', (e) => e.registered, {
    ...EDITOR,
    ...atMost(0, 'the editor has no account'),
  }),
  hasRight('is_privileged', 'The editor is an administrator, rollbacker or the like', Right.privileged),
  hasRight('is_bot', 'The editor has the bot flag', Right.bot),
  flag('is_unflagged_bot', 'The editor is a bot by name, with no known flag', isUnflaggedBot, EDITOR_CONTEXT),
  hasRight('is_property_creator', 'The editor is a property creator', Right.propertyCreator),
  hasRight('is_translation_admin', 'The editor is a translation administrator', Right.translationAdmin),
  count('user_id', "The editor's user id", (e) => e.revision.userId, { ...EDITOR, rawId: true }),
  count('ip_number', "The editor's IP address as a number", ipNumber, { ...EDITOR, rawId: true }),
  place('country', 'country', 'country'),
  place('continent', 'continent', 'continent'),
  place('time_zone', 'time zone', 'timeZone'),
  place('region', 'region', 'region'),
  place('city', 'city', 'city'),
  place('county', 'county', 'county'),
  count('user_earlier_edits', "The editor's earlier edits", (e) => e.editorPast?.edits, {
    ...EDITOR_CONTEXT,
    ...atMost(
      5,
      (n) =>
        `the editor has ${n > 0 ? `only ${several(n, 'earlier edit')}` : 'no earlier edit'} in the input`,
    ),
  }),
  count(
    'user_earlier_items',
    'Distinct items that the editor had edited',
    (e) => e.editorPast?.distinctItems,
    EDITOR_CONTEXT,
  ),
  count(
    'user_earlier_items_created',
    'Items that the editor had created',
    (e) => e.editorPast?.createdItems,
    EDITOR_CONTEXT,
  ),
  count(
    'user_earlier_edits_of_item',
    "The editor's earlier edits of this item",
    (e) => e.page.earlierByEditor,
    EDITOR_CONTEXT,
  ),
  flag('has_birth_date', 'The item has a date of birth', (e) => e.revision.entity?.hasBirthDate, SAMPLE),
  flag('has_death_date', 'The item has a date of death', (e) => e.revision.entity?.hasDeathDate, SAMPLE),
  ratio(
    'user_reverted_ratio',
    "Reverted share of the editor's earlier edits",
    ({ editorPast: past }) => past && past.reverted / past.edits,
    {
      ...EDITOR_CONTEXT,
      ...atLeast(0.1, (share) => `${percent(share)} of the editor's earlier edits were reverted`),
    },
  ),
  count(
    'user_age_seconds',
    "Seconds since the editor's first edit",
    (e) => e.editorPast && e.revision.timestamp - e.editorPast.since,
    {
      ...EDITOR_CONTEXT,
      ...atMost(86_400, (seconds) => `the editor was first seen ${duration(seconds)} earlier`),
    },
  ),
  count(
    'user_idle_seconds',
    "Seconds since the editor's last edit",
    (e) => e.editorPast && e.revision.timestamp - e.editorPast.until,
    EDITOR_CONTEXT,
  ),
];
