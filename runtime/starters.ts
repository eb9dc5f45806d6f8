import { STARTER } from '../shared/formats/model-file.ts';
import type { LiveScorer } from '../shared/live/scorer.ts';
import { loadScorer } from './scorers.ts';

/** The scorer of what `--model` names. Undefined for a starter model, which depends on the wiki. */
export async function namedScorer(model = STARTER): Promise<LiveScorer | undefined> {
  return model === STARTER ? undefined : loadScorer(model);
}

export async function starterScorer(hasEntities: boolean): Promise<LiveScorer> {
  if (hasEntities) return loadScorer(STARTER);
  const [{ liveScorer }, { starterFile }] = await Promise.all([
    import('../functions/edits/live.ts'),
    import('../functions/edits/learning/stored-model.ts'),
  ]);
  return liveScorer(await starterFile());
}
