import { RunError } from '../../../shared/base/errors.ts';
import { countOf } from '../../../shared/base/wording.ts';
import type { Run } from '../../../shared/engine/api/job.ts';
import { saveShard } from '../../../shared/engine/api/shards.ts';
import { type StageRun, stage } from '../../../shared/engine/api/stage.ts';
import { packArrays, unpackArrays } from '../../../shared/formats/arrays.ts';
import { ActionApi } from '../../../shared/live/action-api.ts';
import { fetchNames } from '../../../shared/names/api.ts';
import { loadNames } from '../../../shared/names/files.ts';
import { languageRanks } from '../../../shared/names/languages.ts';
import { asksApi } from '../../../shared/names/options.ts';
import { isEntityId } from '../../../shared/names/values.ts';
import { loadShard } from '../../../shared/storage/storage.ts';
import { labels } from '../exchanges.ts';
import { labelKey, onOneLine } from '../input/labels.ts';
import { packNames, unpackNames } from '../input/numbering.ts';
import type { Names } from '../notation.ts';
import { type Options, options } from '../options.ts';
import { loadBase } from './encode.ts';

const WIKIDATA_API = 'https://www.wikidata.org/w/api.php';
/** Two minutes of the calls that Wikimedia allows. */
const MOST_ASKED = { withContact: 20_000, withoutContact: 1000 };
const LONGEST_WAIT_MS = 5 * 60_000;

/** `ids` come the most needed first. */
async function ask(ids: string[], run: StageRun<Options>): Promise<Map<string, string>> {
  const { api = WIKIDATA_API, contact, language } = run.options;
  const most = MOST_ASKED[contact ? 'withContact' : 'withoutContact'];
  if (ids.length > most)
    run.warn(
      `--names api asked for ${countOf(most, 'name')} of ${countOf(ids.length, 'id')}: the relations, and the entities with most facts. Name a JSON dump with --names for more.`,
    );
  const signal = AbortSignal.timeout(LONGEST_WAIT_MS);
  try {
    return await fetchNames(
      new ActionApi(new URL(api), { contact, signal, note() {} }).read,
      ids.slice(0, most),
      language,
    );
  } catch (error) {
    if (!(error instanceof RunError || signal.aborted)) throw error;
    run.warn(`--names api got no answer: ${(error as Error).message}`);
    return new Map();
  }
}

/** Finds a label for each entity and relation: in the input, in the files of `--names`, and then from the API. */
export const name = stage(
  'name',
  {
    options,
    consults: [labels],
    when: async (run) => run.options.names !== undefined || (await labels.size(run)).rows > 0,
  },
  async (_input, _out, run) => {
    const { matcher, terms } = await loadBase(run);
    const [entities, relations] = [terms().entities.map(labelKey), terms().relations.map(labelKey)];
    const wanted = new Set([...relations, ...entities]);
    const best = new Map<string, { label: string; rank: number }>();
    const offer = ({ key, label, rank }: { key: string; label: string; rank: number }): void => {
      const known = best.get(key);
      if (wanted.has(key) && (!known || rank < known.rank || (rank === known.rank && label < known.label)))
        best.set(key, { label: onOneLine(label), rank });
    };
    await (await labels.all(run)).each(offer);
    const rank = languageRanks(run.options.language)(null);
    for (const [key, label] of await loadNames(run.files('names'), run.options.language, run, wanted))
      offer({ key, label, rank });
    if (asksApi(run.options)) {
      const { starts } = matcher.graph;
      const edges = (entity: number): number => starts[entity + 1] - starts[entity];
      const byEdges = [...entities.keys()]
        .sort((a, b) => edges(b) - edges(a))
        .map((entity) => entities[entity]);
      const missing = [...new Set([...relations, ...byEdges])].filter(
        (key) => isEntityId(key) && !best.has(key),
      );
      for (const [key, label] of await ask(missing, run)) offer({ key, label, rank });
    }
    const unnamed = relations.filter((key) => isEntityId(key) && !best.has(key)).length;
    if (unnamed > 0)
      run.warn(
        `Found no name for ${countOf(unnamed, 'property', 'properties')}. --names takes a file of names, a JSON dump with the properties, or "api".`,
      );
    if (best.size === 0) {
      if (run.options.names !== undefined && unnamed === 0)
        run.warn('--names has no name for anything in the input. It knows Wikidata ids, such as Q42.');
      return null;
    }
    const packed = (keys: string[]): Buffer => packNames(keys.map((key) => best.get(key)?.label ?? ''));
    return saveShard(run, 'labels', packArrays({ entities: packed(entities), relations: packed(relations) }));
  },
);

/** Undefined if nothing has a label. */
export async function loadLabels(run: Run): Promise<Names | undefined> {
  const [shard] = await run.receipts(name);
  if (!shard) return undefined;
  const { entities, relations } = unpackArrays<Record<keyof Names, Uint8Array>>(await loadShard(shard));
  return { entities: unpackNames(entities), relations: unpackNames(relations) };
}
