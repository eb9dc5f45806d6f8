import { ENTITY_COUNTS } from '../../../shared/formats/wikibase/entity.ts';
import type { Edit } from './edit.ts';
import { CONTEXT, category, count, EDITOR, EDITOR_CONTEXT, type Feature, flag, SAMPLE } from './feature.ts';

const COUNTED: Partial<Record<string, string>> = {
  claims: 'properties with statements',
  ordered_qualifiers: 'ordered qualifier properties',
};

/** The edit that creates a page starts from nothing. After a parent that is not in the input, the change is unknown. */
function change({ page }: Edit, now: number | undefined, before: number | undefined): number {
  return (now ?? Number.NaN) - (before ?? (page.createsPage ? 0 : Number.NaN));
}

export const revision: Feature[] = [
  count(
    'session_position',
    "Place in the editor's unbroken run of edits on the item",
    (e) => e.page.sessionPosition,
    CONTEXT,
  ),
  // Many tags name a kind of editor or device.
  category('tags', "The edit's tags when it was saved", (e) => e.meta?.tags, EDITOR_CONTEXT),
  category('language', 'The language edited', (e) => e.comment.language?.code),
  category('locale', 'The language or variant edited', (e) => e.comment.parts.locale),
  flag('is_latin_language', 'The language is written in Latin script', ({ comment: { language } }) =>
    language?.script ? language.script === 'Latn' : null,
  ),
  count('json_length', "Bytes of the entity's JSON", (e) => e.revision.bytes, SAMPLE),
  category('action', "The comment's action", (e) => e.comment.parts.action),
  category('subaction', "The comment's subaction", (e) => e.comment.parts.subaction),
  category('parent_action', "The parent's action", (e) => e.parentComment?.parts.action),
  category('parent_subaction', "The parent's subaction", (e) => e.parentComment?.parts.subaction),
  count('parent_id', "The parent's revision id", (e) => e.revision.parentId, { rawId: true }),
  category(
    'content_type',
    'What was edited: text, statement, sitelink or other',
    (e) => e.comment.contentType,
  ),
  count('bytes_added', 'Bytes added to the JSON', (e) => change(e, e.revision.bytes, e.parent?.bytes)),
  count(
    'seconds_since_parent',
    'Seconds since the parent',
    (e) => e.parent && e.revision.timestamp - e.parent.timestamp,
  ),
  ...ENTITY_COUNTS.map((name, i) =>
    count(
      `${name}_count`,
      `The entity's ${COUNTED[name] ?? name}`,
      (e) => e.revision.entity?.counts[i],
      SAMPLE,
    ),
  ),
  ...ENTITY_COUNTS.map((name, i) =>
    count(`${name}_added`, `Change in the entity's ${COUNTED[name] ?? name}`, (e) =>
      change(e, e.revision.entity?.counts[i], e.parent?.entity?.counts[i]),
    ),
  ),
  // Only an account can mark an edit as minor.
  flag('is_minor', 'The edit is marked as minor', (e) => e.revision.minor, EDITOR),
  flag('is_revert', "The comment is an undo's, a restore's or like a rollback's", (e) => e.comment.isRevert),
  flag('parent_is_revert', "The parent's comment is like a revert's", (e) => e.parentComment?.isRevert),
  // Within a session the parent's editor is this edit's.
  flag('parent_is_registered', "The parent's editor has an account", (e) => e.parent?.registered, EDITOR),
  count(
    'session_seconds',
    'Seconds since the start of the session',
    (e) => e.revision.timestamp - e.page.sessionSince,
    CONTEXT,
  ),
];
