import { remembering } from '../../../shared/base/remembering.ts';
import { revertClaimOf } from '../../../shared/formats/mediawiki/revert-claims.ts';
import { isRegistered } from '../../../shared/formats/mediawiki/revision.ts';
import {
  type ContentType,
  contentTypeOf,
  type EditComment,
  parseComment,
} from '../../../shared/formats/wikibase/comment.ts';
import { type Language, languageOf } from '../../../shared/formats/wikibase/languages.ts';
import { type CharacterProfile, profileCharacters } from '../../../shared/text/characters.ts';
import { type Overlap, overlapOf, profileWords, type WordProfile } from '../../../shared/text/words.ts';
import type { Extracted } from '../inputs/extracted.ts';
import type { Meta } from '../inputs/side-files.ts';
import type { Linked, Parent } from '../linking/linked.ts';
import { type EditCounts, type Tallies, tallyKeys } from '../linking/tallies.ts';
import { type Changed, readChanges } from './changed.ts';

/** As much of a comment as the features of the next edit need. */
interface ParentComment {
  parts: EditComment;
  words: WordProfile;
  isRevert: boolean;
}

/** A comment, with the measures of its tail. */
export interface ReadComment extends ParentComment {
  contentType: ContentType;
  language: Language | null;
  characters: CharacterProfile;
}

/** What features are computed from. The type leaves out whatever became known only after the edit was saved. */
export interface Edit {
  revision: Extracted;
  page: Omit<Linked, 'fate'>;
  changed: Changed;
  comment: ReadComment;
  parent: Parent | null;
  parentComment: ParentComment | null;
  /** Of the words of the two tails. */
  overlap: Overlap | null;
  registered: boolean | null;
  /** `Right` bits; `null` without `--users`. */
  rights: number | null;
  meta: Meta | null;
  editorPast: EditCounts | null;
  propertyPast: EditCounts | null;
  valuePast: EditCounts | null;
}

// Bots repeat their comments, and many comments are soon read again as a parent's.
const readAsParent = remembering((text: string | null): ParentComment => {
  const parts = parseComment(text);
  return { parts, words: profileWords(parts.tail), isRevert: revertClaimOf(text) !== undefined };
}, 1024);

function readComment(text: string | null): ReadComment {
  const { parts, words, isRevert } = readAsParent(text);
  const language = parts.locale === null ? null : languageOf(parts.locale);
  return {
    parts,
    words,
    isRevert,
    contentType: contentTypeOf(parts),
    language,
    characters: profileCharacters(parts.tail),
  };
}

/** Turns revisions into edits. They must come in time order, since each is counted into the tallies. */
export class EditReader {
  constructor(
    private readonly tallies: Tallies,
    private readonly rightsByUser: Map<number, number> | null,
  ) {}

  next(row: Linked, meta: Meta | null): Edit {
    const { revision, parent } = row;
    const comment = readComment(revision.comment);
    const parentComment = parent && readAsParent(parent.comment);
    const registered = isRegistered(revision);
    const [editorPast, propertyPast, valuePast] = this.tallies.add(row, tallyKeys(revision, comment.parts));
    return {
      revision,
      page: row,
      changed: readChanges(row),
      comment,
      parent,
      parentComment,
      overlap:
        parentComment && comment.parts.tail !== ''
          ? overlapOf(comment.words.words, parentComment.words.words)
          : null,
      registered,
      rights: this.rightsByUser && registered !== null ? (this.rightsByUser.get(revision.userId) ?? 0) : null,
      meta,
      editorPast,
      propertyPast,
      valuePast,
    };
  }
}
