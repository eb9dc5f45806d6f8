import { shareOf } from '../../shared/engine/api/sources/tasks.ts';

/** One of the equal parts of an item's work. */
export interface Share<Item> {
  item: Item;
  part: number;
  parts: number;
}

/** Deals items out to tasks in order: small ones together, and one that dominates in parts. */
export function shareOut<Item>(
  items: Item[],
  weightOf: (item: Item) => number,
  workers: number,
  [least, most]: [number, number],
): Share<Item>[][] {
  const budget = shareOf(
    items.reduce((sum, item) => sum + weightOf(item), 0),
    workers,
    least,
    most,
  );
  const tasks: Share<Item>[][] = [[]];
  let held = 0;
  for (const item of items) {
    const parts = Math.max(1, Math.ceil(weightOf(item) / budget));
    for (let part = 0; part < parts; part++) {
      if (held > 0 && held + weightOf(item) / parts > budget) {
        tasks.push([]);
        held = 0;
      }
      tasks[tasks.length - 1].push({ item, part, parts });
      held += weightOf(item) / parts;
    }
  }
  return tasks;
}
