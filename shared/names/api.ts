import * as z from 'zod';
import { type Call, IDS_PER_CALL, Refusal } from '../live/action-api.ts';
import { nameAmong } from './labels.ts';
import { type Name, nameLanguages } from './languages.ts';
import { isEntityId } from './values.ts';

/** By the id that was asked for, also when that redirects. One that was deleted has no labels. */
const answer = z.object({ entities: z.record(z.string(), z.object({ labels: z.unknown().optional() })) });

/** The names of up to `IDS_PER_CALL` entities, from `wbgetentities`. */
export async function askNames(call: Call, ids: string[], chosen: readonly string[]): Promise<Name[]> {
  const languages = nameLanguages(chosen);
  const parameters = {
    action: 'wbgetentities',
    ids: ids.join('|'),
    props: 'labels',
    languages: languages.join('|'),
  };
  try {
    const { entities } = await call(parameters, answer);
    return ids.flatMap((id) => nameAmong(id, entities[id]?.labels, languages) ?? []);
  } catch (error) {
    if (!(error instanceof Refusal && error.code === 'no-such-entity')) throw error;
    // One id that cannot exist, as a vandal may type, fails the whole call. The refusal names it.
    const named: string[] = error.info.match(/\b[QPL]\d+\b/g) ?? [];
    const others = ids.filter((id) => !named.includes(id));
    return others.length > 0 && others.length < ids.length ? askNames(call, others, chosen) : [];
  }
}

/** Any number of names, each in the best of the `chosen` languages. An entity with none is left out. */
export async function fetchNames(
  call: Call,
  ids: Iterable<string>,
  chosen: readonly string[],
): Promise<Map<string, string>> {
  const left = [...new Set(ids)].filter(isEntityId);
  const names = new Map<string, string>();
  while (left.length > 0) {
    for (const { id, name } of await askNames(call, left.splice(0, IDS_PER_CALL), chosen))
      names.set(id, name);
  }
  return names;
}
