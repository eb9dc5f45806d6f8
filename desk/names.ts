import { setTimeout as sleep } from 'node:timers/promises';
import { RunError } from '../shared/base/errors.ts';
import { parseSections } from '../shared/formats/wikibase/parts.ts';
import { type ActionApi, IDS_PER_CALL, Refusal } from '../shared/live/action-api.ts';
import { askNames } from '../shared/names/api.ts';
import { nameAmong } from '../shared/names/labels.ts';
import { type Names, nameLanguages } from '../shared/names/languages.ts';
import { isEntityId } from '../shared/names/values.ts';
import { type Database, now } from './store/database.ts';
import { folded } from './store/findings.ts';

const IDLE_MS = 50;
const MOST_WANTED = 2000;

/** The names of items and properties. Those that are missing are asked of the wiki, once they are shown. */
export class NameBook {
  /** The latest wish is last. */
  private readonly wanted = new Set<string>();

  constructor(
    private readonly db: Database,
    private readonly languages: string[],
    /** From `--names` or a run. */
    private readonly given: Names,
  ) {
    if (String(db.setting('languages')) === String(languages)) return;
    db.transaction(() => {
      db.run('DELETE FROM names');
      db.set('languages', languages);
    });
  }

  /** `null` notes that the entity has no name, so that it is not asked for again. */
  private save(id: string, name: string | null): void {
    this.db.run('REPLACE INTO names VALUES (?, ?, ?, ?)', id, name, name && folded(name), now());
  }

  private stored(ids: string[]): Map<string, string | null> {
    const rows = this.db.all<{ id: string; name: string | null }>(
      'SELECT id, name FROM names WHERE id IN (SELECT value FROM json_each(?))',
      ids,
    );
    return new Map(rows.map(({ id, name }) => [id, name]));
  }

  /** The names that are known by now. */
  lookUp(ids: string[]): Names {
    const stored = this.stored(ids);
    const names = new Map<string, string>();
    for (const id of ids.toReversed()) {
      const name = stored.get(id) ?? this.given.get(id);
      if (name) names.set(id, name);
      if (stored.has(id) || !isEntityId(id)) continue;
      this.wanted.delete(id);
      this.wanted.add(id);
    }
    for (const id of [...this.wanted].slice(0, -MOST_WANTED)) this.wanted.delete(id);
    return names;
  }

  /** An entity's own name, from its text before the earliest edit that the desk has: that edit may be an insult. */
  learn(id: string, text: string, isEarliest: boolean): string | undefined {
    const known = this.stored([id]).get(id);
    if (known && !isEarliest) return known;
    const name = nameAmong(id, parseSections(text).labels, nameLanguages(this.languages))?.name;
    if (name) this.save(id, name);
    return name ?? known ?? this.given.get(id);
  }

  private async ask(api: ActionApi | undefined, ids: string[]): Promise<Names> {
    if (!api || ids.length === 0) return new Map();
    try {
      return new Map((await askNames(api.read, ids, this.languages)).map(({ id, name }) => [id, name]));
    } catch (error) {
      // Such as from a wiki without Wikibase. Its ids stay as they are.
      if (error instanceof Refusal) return new Map();
      throw error instanceof RunError
        ? new RunError(`Cannot fetch the names of items. ${error.message}`)
        : error;
    }
  }

  /** Stores the names that are wished for, where a search finds them too, until the signal. */
  async fetchWanted(api: ActionApi | undefined, signal: AbortSignal, onRound: () => void): Promise<never> {
    for (;;) {
      const ids = [...this.wanted].filter((id) => api || this.given.get(id)).slice(-IDS_PER_CALL);
      const missing = ids.filter((id) => !this.given.get(id));
      const fetched = await this.ask(api, missing);
      if (ids.length > 0) {
        this.db.transaction(() => {
          for (const id of ids) this.save(id, this.given.get(id) ?? fetched.get(id) ?? null);
        });
        onRound();
      }
      for (const id of ids) this.wanted.delete(id);
      // Edits come first: names rest longer after a call, unless a full one's worth is waiting.
      const isResting = api && missing.length > 0 && this.wanted.size < IDS_PER_CALL;
      await sleep(isResting ? 2 * api.budget.restMs : IDLE_MS, undefined, { signal });
    }
  }
}
