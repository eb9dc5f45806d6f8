/** What an item or property is called. */
export interface Name {
  id: string;
  name: string;
  /** Null when its source does not say, as in a file of two columns. */
  language: string | null;
}

/** By id. A `Map` is one. */
export interface Names {
  get(id: string): string | undefined;
}

/** The ids whose names `show` looks for, each once. */
export function idsShownBy(show: (names: Names) => unknown): string[] {
  const ids = new Set<string>();
  show({ get: (id) => void ids.add(id) });
  return [...ids];
}

/** Wikidata's label for all languages that have none of their own. */
const DEFAULT_LABEL = 'mul';

/** `de-ch` stands for Swiss German and then for German. */
const withParents = (chosen: readonly string[]): string[] =>
  chosen.flatMap((code) => [code, code.split('-')[0]]);

/** The languages to look for a name in, best first, given those that the reader chose. */
export function nameLanguages(chosen: readonly string[]): string[] {
  return [...new Set([...withParents(chosen.length > 0 ? chosen : ['en']), DEFAULT_LABEL, 'en'])];
}

/**
 * Ranks a name by its language: the lower the better. A name of unknown language comes from a file that the
 * reader named, so only a language that they also named beats it.
 */
export function languageRanks(chosen: readonly string[]): (language: string | null) => number {
  const order = [...new Set([...withParents(chosen), null, ...nameLanguages(chosen)])];
  return (language) => (order.includes(language) ? order.indexOf(language) : order.length);
}
