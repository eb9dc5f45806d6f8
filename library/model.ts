import { UsageError } from '../shared/base/errors.ts';
import type { EditRecord } from '../shared/formats/edit-lines.ts';
import { Malformed } from '../shared/formats/mediawiki/revision.ts';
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

export interface Model {
  /** Throws a `UsageError` for an edit that the model cannot read. */
  score(edit: Edit): Verdict;
}

function recordOf({ minor = false, time = new Date(), parent: known, ...texts }: Edit): EditRecord {
  // Any two ids in order link an edit to its parent.
  const { user = null, comment = null } = known ?? {};
  const parent = { id: 1, time: known?.time.toISOString() ?? null, user, user_id: null, comment };
  const details = { minor, user_id: null, content_model: null, parent: texts.oldText ? parent : null };
  return { ...texts, id: 2, time: time.getTime() / 1000, url: null, label: null, details };
}

/** Loads the `model.json` of `edits`, or of `wikidata --live`, from a path or a URL. */
export async function loadModel(location: string): Promise<Model> {
  const { loadScorer } = await import('../runtime/scorers.ts');
  const scorer = await loadScorer(location);
  return {
    score(edit) {
      try {
        return scorer.score(recordOf(edit));
      } catch (error) {
        throw error instanceof Malformed
          ? new UsageError(`The edit of ${edit.title} ${error.message}.`)
          : error;
      }
    },
  };
}
