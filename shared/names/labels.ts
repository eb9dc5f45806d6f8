import { termOf } from '../formats/wikibase/parts.ts';
import type { Name } from './languages.ts';

/** An entity's name, from its parsed `labels`, in the first of the languages that it has. */
export function nameAmong(id: string, labels: unknown, languages: readonly string[]): Name | undefined {
  if (typeof labels !== 'object' || labels === null) return undefined;
  for (const language of languages) {
    const name = Object.hasOwn(labels, language) && termOf((labels as Record<string, unknown>)[language]);
    if (name) return { id, name, language };
  }
  return undefined;
}
