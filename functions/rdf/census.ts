import { exchange } from '../../shared/engine/api/exchange.ts';
import type { Target } from '../../shared/engine/api/stage.ts';
import { detached, languageOf, type Quad, RDF_TYPE } from '../../shared/formats/rdf/terms.ts';
import { layout } from '../../shared/formats/rows.ts';

/** What statements are counted by. */
export const FACETS = ['predicates', 'classes', 'graphs', 'languages'] as const;
export type Facet = (typeof FACETS)[number];

const [PREDICATES, CLASSES, GRAPHS, LANGUAGES] = FACETS.keys();
/** A crawl has a graph for every page, so a task passes its counts on when it holds this many. */
const MAX_KEYS_HELD = 50_000;

/** `facet` is an index into `FACETS`, and `key` a term or a language tag. */
export const counts = exchange(
  'counts',
  layout.row({ facet: layout.number, key: layout.string, count: layout.number }),
  { key: ({ facet, key }) => `${facet}${key}`, combine: (a, b) => ({ ...a, count: a.count + b.count }) },
);

/** Counts statements into `counts`. It adds them up first, which spares each statement a row and a key. */
export const census: Target<(quads: Quad[]) => void> = {
  asTarget: counts.asTarget,
  async open(run) {
    const out = await counts.open(run);
    const held = FACETS.map(() => new Map<string, { count: number }>());
    const count = (facet: number, key: string): void => {
      const known = held[facet].get(key);
      if (known) known.count++;
      else held[facet].set(detached(key), { count: 1 });
    };
    const passOn = (): void => {
      for (const [facet, keys] of held.entries()) {
        for (const [key, { count }] of keys) out.writer.add({ facet, key, count });
        keys.clear();
      }
    };
    return {
      ...out,
      writer(quads) {
        for (const { predicate, object, graph } of quads) {
          count(PREDICATES, predicate);
          if (predicate === RDF_TYPE) count(CLASSES, object);
          if (graph) count(GRAPHS, graph);
          const language = languageOf(object);
          if (language) count(LANGUAGES, language);
        }
        if (held.some(({ size }) => size >= MAX_KEYS_HELD)) passOn();
      },
      close() {
        passOn();
        return out.close();
      },
    };
  },
};
