// What the item's history says of the changes: of their place, of the session so far, and of the item's latest edits.
import type { Edit } from './edit.ts';
import { CONTEXT, count, EDITOR_CONTEXT, type Feature, flag, ratio } from './feature.ts';
import { aThing, atLeast, atMost, duration, percent, thingOf, times, verbOf } from './phrases.ts';
import { rudeWords } from './value.ts';

const DAY = 86_400;

const known = (value: number | undefined): boolean | null =>
  value === 0 || value === 1 ? value === 1 : null;

const stoodFor = atLeast(
  30 * DAY,
  (seconds, main) => `${verbOf(main)} ${aThing(main)} that stood for ${duration(seconds)}`,
);

/** One imagined good edit keeps a first revert from counting as all. */
function placeRevertedRatio({ page: { changePast } }: Edit): number | null {
  return changePast && changePast.placeReverts / (changePast.placeEdits + 1);
}

/** Near 1 for a repair, and 0 where something new displaces the settled value. */
function stoodRatio({ page: { changePast: past } }: Edit): number | null {
  return past && (past.newStood || 0) / ((past.newStood || 0) + past.oldStood + 1);
}

export const past: Feature[] = [
  count(
    'old_value_age_seconds',
    'Seconds since the old value first stood there',
    (e) => e.page.changePast?.oldAge,
    {
      ...CONTEXT,
      ...atLeast(
        30 * DAY,
        (seconds, main) => `${verbOf(main)} ${aThing(main)} that dates back ${duration(seconds)}`,
      ),
    },
  ),
  count(
    'old_value_stood_seconds',
    'Seconds since it was last put there',
    (e) => e.page.changePast?.oldStood,
    {
      ...CONTEXT,
      ...stoodFor,
    },
  ),
  flag(
    'old_value_is_own',
    'The same editor put it there',
    (e) => known(e.page.changePast?.oldIsOwn),
    CONTEXT,
  ),
  // Within a session that editor is this edit's.
  flag(
    'old_value_is_anonymous',
    'An anonymous editor put it there',
    (e) => known(e.page.changePast?.oldIsAnonymous),
    EDITOR_CONTEXT,
  ),
  ratio(
    'value_stood_ratio',
    "How long the new value had stood there, as a share of both values' time",
    stoodRatio,
    CONTEXT,
  ),
  count(
    'new_value_stood_seconds',
    'Seconds for which the new value had stood there before',
    (e) => e.page.changePast?.newStood,
    CONTEXT,
  ),
  count(
    'new_value_reverts',
    'Times that the new value was reverted there',
    (e) => e.page.changePast?.newReverts,
    {
      ...CONTEXT,
      ...atLeast(1, (n) => `this value was reverted here ${times(n)} before`),
    },
  ),
  count(
    'place_earlier_edits',
    'Earlier edits of that term, or of that property on this item',
    (e) => e.page.changePast?.placeEdits,
    {
      ...CONTEXT,
      ...atLeast(5, (n, main) => `this ${thingOf(main)} has been changed ${times(n)}`),
    },
  ),
  ratio('place_reverted_ratio', 'Reverted share of those', placeRevertedRatio, {
    ...CONTEXT,
    ...atLeast(0.1, (_, main) => `earlier edits of this ${thingOf(main)} were reverted`),
  }),
  count(
    'place_idle_seconds',
    'Seconds since the last of those',
    (e) => e.page.changePast?.placeIdle,
    CONTEXT,
  ),
  count(
    'revisions_taken_back',
    'Revisions that the edit reverts, by its comment or its text',
    (e) => e.page.reverts,
    CONTEXT,
  ),
  count('session_changes', 'Changes in the session so far', (e) => e.page.session.changes, CONTEXT),
  ratio(
    'session_loss_ratio',
    "Share of those that removed or replaced another's value",
    ({ page: { session } }) => session.losses / session.changes,
    { ...CONTEXT, ...atLeast(0.8, "the session does little but remove or replace others' values") },
  ),
  count('session_repeats', 'Its edits of a place that it had edited already', (e) => e.page.session.repeats, {
    ...CONTEXT,
    ...atLeast(1, 'the session changes the same thing again'),
  }),
  count('session_references', 'References that it added', (e) => e.page.session.references, CONTEXT),
  count(
    'session_rude_words',
    'Insults and obscene words that its earlier edits added',
    ({ changed: { earlier } }) => earlier && rudeWords(earlier),
    { ...CONTEXT, ...atLeast(1, 'an earlier edit of the session added a rude word') },
  ),
  ratio(
    'item_recent_reverted_ratio',
    "Reverted share of the item's last twenty or so revisions",
    (e) => e.page.climate.revertedShare,
    {
      ...CONTEXT,
      ...atLeast(0.1, (share) => `${percent(share)} of the item's latest edits were reverted`),
    },
  ),
  ratio(
    'item_anonymous_reverted_ratio',
    "Reverted share of the item's anonymous edits",
    (e) => e.page.climate.anonymousRevertedShare,
    CONTEXT,
  ),
  count(
    'seconds_since_revert',
    "Seconds since the item's last revert",
    (e) => e.page.climate.secondsSinceRevert,
    {
      ...CONTEXT,
      ...atMost(7 * DAY, (seconds) => `the item had an edit reverted ${duration(seconds)} earlier`),
    },
  ),
  // A vandal's tenth edit in a row is no sign of experience.
  count(
    'user_edits_before_session',
    "The editor's edits before this session",
    ({ editorPast, page }) => editorPast && Math.max(0, editorPast.edits - (page.sessionPosition - 1)),
    { ...EDITOR_CONTEXT, ...atMost(0, "it is the editor's first session in the input") },
  ),
  count(
    'user_age_at_session_seconds',
    "Seconds from the editor's first edit to the start of this session",
    ({ editorPast, page }) => editorPast && Math.max(0, page.sessionSince - editorPast.since || 0),
    EDITOR_CONTEXT,
  ),
  count(
    'session_pace_seconds',
    "Mean seconds between the session's edits",
    ({ revision, page }) => Math.round((revision.timestamp - page.sessionSince) / (page.sessionPosition - 1)),
    CONTEXT,
  ),
];
