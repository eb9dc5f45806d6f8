import { layout } from '../../../shared/formats/rows.ts';
import type { Name } from '../../../shared/names/languages.ts';
import type { QueueRow } from '../queue/row.ts';

/** What is known of an entity's name. */
export interface NameSource extends Name {
  /** Of the task that read it from a file, or `IN_THE_INPUT`. */
  order: number;
  /** A label that has stood since before this revision is taken for good, whatever the model thinks of it. */
  settledBefore: number;
  /** If set, this is no name to choose, but the label that a suspect edit replaced. Its `order` is that edit's id. */
  replaced: { by: string; isGone: boolean } | null;
}

const { number, boolean, string, stringOrNull, orNull, row } = layout;

export const nameSourceLayout = row<NameSource>({
  id: string,
  name: string,
  language: stringOrNull,
  order: number,
  settledBefore: number,
  replaced: orNull(row({ by: string, isGone: boolean })),
});

/** In one language, the input's name is at least as recent as a file's. */
const IN_THE_INPUT = -1;

/** Someone would have mended a vandal's label within so many edits. */
export const EDITS_TO_SETTLE = 20;

export const nameFromFile = (name: Name, task: number): NameSource => ({
  ...name,
  order: task,
  settledBefore: Infinity,
  replaced: null,
});

/** `revisions` are the page's, in order of time. */
export const nameFromInput = (name: Name, revisions: { id: number }[]): NameSource => ({
  ...name,
  order: IN_THE_INPUT,
  settledBefore: revisions.at(-EDITS_TO_SETTLE)?.id ?? 0,
  replaced: null,
});

/** The labels that a suspect edit wrote, so that an item does not go by what a vandal calls it. */
export function suspectLabels({
  id,
  itemId,
  changes,
  isGone,
}: Pick<QueueRow, 'id' | 'itemId' | 'changes' | 'isGone'>): NameSource[] {
  return changes.flatMap(({ part, key, oldValue, newValue }) =>
    part === 'label' && newValue !== null
      ? {
          id: itemId,
          name: oldValue ?? '',
          language: key,
          order: id,
          settledBefore: 0,
          replaced: { by: newValue, isGone },
        }
      : [],
  );
}

/** Goes back from a recent suspect edit that still stands, through any others that it overwrote. `suspects` are latest first. */
function beforeSuspects(source: NameSource, suspects: NameSource[]): NameSource {
  let { name } = source;
  for (const { language, order, replaced, name: earlier } of suspects) {
    const counts = name !== source.name || (!replaced?.isGone && order >= source.settledBefore);
    if (counts && language === source.language && replaced?.by === name) name = earlier;
  }
  return { ...source, name };
}

/** The name in the best language that no suspect edit wrote. */
export function bestName(
  sources: NameSource[],
  rankOf: (language: string | null) => number,
): Name | undefined {
  const suspects = sources.filter(({ replaced }) => replaced).sort((a, b) => b.order - a.order);
  return sources
    .filter(({ replaced }) => !replaced)
    .map((source) => beforeSuspects(source, suspects))
    .filter(({ name }) => name !== '')
    .sort((a, b) => rankOf(a.language) - rankOf(b.language) || a.order - b.order)[0];
}
