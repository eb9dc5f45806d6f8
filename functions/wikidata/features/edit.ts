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
import { type Changed, ChangeReader } from './changed.ts';

/** A comment, with the measures of its tail. */
export interface ReadComment {
  parts: EditComment;
  contentType: ContentType;
  language: Language | null;
  characters: CharacterProfile;
  words: WordProfile;
  isRevert: boolean;
}

/** What features are computed from. The type leaves out whatever became known only after the edit was saved. */
export interface Edit {
  revision: Extracted;
  page: Omit<Linked, 'fate'>;
  changed: Changed;
  comment: ReadComment;
  parent: Parent | null;
  parentComment: ReadComment | null;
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

/** Turns revisions into edits. They must come in time order, since each is counted into the tallies. */
export class EditReader {
  // Bots repeat their comments, and most comments are read again as a parent's.
  private readonly comments = new Map<string | null, ReadComment>();
  private readonly changes = new ChangeReader();

  constructor(
    private readonly tallies: Tallies,
    private readonly rightsByUser: Map<number, number> | null,
  ) {}

  next(row: Linked, meta: Meta | null): Edit {
    const { revision, parent } = row;
    const comment = this.read(revision.comment);
    const parentComment = parent && this.read(parent.comment);
    const registered = isRegistered(revision);
    const [editorPast, propertyPast, valuePast] = this.tallies.add(row, tallyKeys(revision, comment.parts));
    return {
      revision,
      page: row,
      changed: this.changes.read(row),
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

  private read(text: string | null): ReadComment {
    let comment = this.comments.get(text);
    if (!comment) {
      const parts = parseComment(text);
      comment = {
        parts,
        contentType: contentTypeOf(parts),
        language: parts.locale === null ? null : languageOf(parts.locale),
        characters: profileCharacters(parts.tail),
        words: profileWords(parts.tail),
        isRevert: revertClaimOf(text) !== undefined,
      };
      this.comments.set(text, comment);
    }
    return comment;
  }
}
