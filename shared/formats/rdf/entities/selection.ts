import type { Term } from '../terms.ts';
import type { Entity } from './dump.ts';
import { siteOf } from './sites.ts';

/** What is wanted of a dump. The reader may pass over the rest, and need not. */
export interface Selection {
  entity(entity: Entity): boolean;
  /** A wanted entity has turned out to be whole. */
  onKept?(): void;
  predicate(predicate: Term): boolean;
  /** Without it, all are wanted. */
  language?(code: string): boolean;
  literals: boolean;
}

export const EVERYTHING: Selection = { entity: () => true, predicate: () => true, literals: true };

/** A sitelink goes by its site's language, so that Commons, which has none, is in no choice of languages. */
export function wantsSite({ language }: Selection, id: string): boolean {
  if (!language) return true;
  const site = siteOf(id);
  return site?.code !== undefined && (language(site.code) || language(site.language));
}
