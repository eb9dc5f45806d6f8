import type { Edit } from '../edit.ts';
import { type Boosted, judgeBoosted } from './boosted.ts';
import { type Classic, judgeClassic } from './classic.ts';
import type { Verdict } from './recipe.ts';

/** The whole pipeline, from an edit to a verdict. */
export type Model = Boosted | Classic;

/** An edit's verdict does not depend on the others that are judged with it. */
export function judge(model: Model, edits: Edit[]): Verdict[] {
  return model.recipe === 'classic' ? judgeClassic(model, edits) : judgeBoosted(model, edits);
}
