import type { LiveRevision } from '../functions/wikidata/live.ts';
import { excerpt } from '../shared/base/wording.ts';
import type { EditRecord } from '../shared/formats/edit-lines.ts';
import { isAnonymousName, Malformed } from '../shared/formats/mediawiki/revision.ts';
import { type ModelFile, modelError, readModelFile, STARTER } from '../shared/formats/model-file.ts';
import type { LiveScorer } from '../shared/live/scorer.ts';
import { findInputs } from '../shared/storage/inputs.ts';

/** Items and properties. */
const ENTITY_NAMESPACES = [0, 120];

/** As a dump has it: an address in place of the name, and no id, for an editor with no account. */
function contributorOf(
  user: string | null,
  id?: number | null,
): Pick<LiveRevision, 'userId' | 'userName' | 'ip'> {
  const isAddress = user !== null && isAnonymousName(user) && !user.startsWith('~');
  return { userId: id || Number.NaN, userName: isAddress ? null : user, ip: isAddress ? user : null };
}

function revisionsOf(edit: EditRecord): [revision: LiveRevision, parent: LiveRevision | null] {
  const { minor = false, user_id, content_model: model = null, parent } = edit.details ?? {};
  const revision: LiveRevision = {
    id: edit.id,
    parentId: parent?.id ?? Number.NaN,
    timestamp: edit.time,
    ...contributorOf(edit.user, user_id),
    minor,
    comment: edit.comment || null,
    model,
    text: edit.newText,
  };
  const before: LiveRevision = {
    id: revision.parentId,
    parentId: Number.NaN,
    timestamp: Date.parse(parent?.time ?? '') / 1000,
    ...contributorOf(parent?.user ?? null, parent?.user_id),
    minor: false,
    comment: parent?.comment || null,
    model,
    text: edit.oldText,
  };
  return [revision, edit.oldText === '' ? null : before];
}

async function wikidataScorer(model: ModelFile): Promise<LiveScorer> {
  const scorer = (await import('../functions/wikidata/live.ts')).liveScorer(model);
  return {
    wiki: 'wikidatawiki',
    namespaces: ENTITY_NAMESPACES,
    threshold: scorer.threshold,
    score(edit) {
      const scored = scorer.score(edit.title, ...revisionsOf(edit));
      if (!scored) throw new Malformed('is not of a Wikidata item or property');
      const predicted = scored.score >= scorer.threshold ? 'vandal' : 'safe';
      return { ...scored, predicted, probabilities: { safe: 1 - scored.score, vandal: scored.score } };
    },
  };
}

/** The scorer of the job that wrote a model. "starter" is the starter model for Wikidata. */
export async function loadScorer(path = STARTER): Promise<LiveScorer> {
  if (path === STARTER)
    return wikidataScorer(
      await (await import('../functions/wikidata/learning/stored-model.ts')).starterFile(),
    );
  const stored = await readModelFile(await findInputs([path]));
  const { job } = stored.json;
  if (job === 'edits') return (await import('../functions/edits/live.ts')).liveScorer(stored);
  if (job === 'wikidata') return wikidataScorer(stored);
  throw modelError(stored.file, `is a model of the job ${excerpt(job)}, which cannot score edits.`);
}
