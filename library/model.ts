import { UsageError } from '../shared/base/errors.ts';
import type { EditRecord } from '../shared/formats/edit-lines.ts';
import { Malformed } from '../shared/formats/mediawiki/revision.ts';
import type { Change } from '../shared/formats/wikibase/change.ts';
import { diffEntities as compareEntities, jsonOf } from '../shared/formats/wikibase/diff.ts';
import type { Verdict } from '../shared/live/scorer.ts';

export interface Edit {
  /** Of the page, such as `Q42`. */
  title: string;
  /** The editor's name or IP address. */
  user: string;
  comment: string;
  /** The whole page before the edit, as wikitext or an entity's JSON. Empty for a new page. */
  oldText: string;
  newText: string;
  minor?: boolean;
  /** Now unless told. */
  time?: Date;
  /** The edit before this one. A Wikidata model scores better with it. */
  parent?: { user: string; comment: string; time: Date };
}

/** A Wikidata item or property, as JSON text or parsed. */
export type Entity = string | object;

/** An edit of Wikidata. `oldText` is empty or `null` for a new entity. */
export interface EntityEdit extends Omit<Edit, 'oldText' | 'newText'> {
  oldText: Entity | null;
  newText: Entity;
}

export interface Model {
  /** Throws a `UsageError` for an edit that the model cannot read. */
  score(edit: Edit | EntityEdit): Verdict;
}

function recordOf({ minor = false, time = new Date(), parent: known, ...texts }: Edit): EditRecord {
  // Any two ids in order link an edit to its parent.
  const { user = null, comment = null } = known ?? {};
  const parent = { id: 1, time: known?.time.toISOString() ?? null, user, user_id: null, comment };
  const details = { minor, user_id: null, content_model: null, parent: texts.oldText ? parent : null };
  return { ...texts, id: 2, time: time.getTime() / 1000, url: null, label: null, details };
}

function refusingMalformed<Result>(subject: string, read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    throw error instanceof Malformed ? new UsageError(`${subject} ${error.message}.`) : error;
  }
}

/** Loads the `model.json` of `edits`, or of `wikidata --live`, from a path or a URL. Unless told, Wikidata's starter model. */
export async function loadModel(location?: string): Promise<Model> {
  const { loadScorer } = await import('../runtime/scorers.ts');
  const scorer = await loadScorer(location);
  const textOf = (page: Entity | null): string => {
    if (scorer.wiki === 'wikidatawiki') return page === null ? '' : jsonOf(page);
    if (typeof page === 'object' && page !== null)
      throw new Malformed('holds an entity, and this model reads wikitext');
    return page ?? '';
  };
  return {
    score: (edit) =>
      refusingMalformed(`The edit of ${edit.title}`, () =>
        scorer.score(recordOf({ ...edit, oldText: textOf(edit.oldText), newText: textOf(edit.newText) })),
      ),
  };
}

/** What differs in meaning between two revisions of an entity. Throws a `UsageError` for broken JSON. */
export function diffEntities(oldEntity: Entity | null, newEntity: Entity): Change[] {
  return refusingMalformed('An argument of diffEntities', () => compareEntities(oldEntity, newEntity));
}
