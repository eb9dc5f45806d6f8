import { type Layout, layout } from '../rows.ts';

export const PARTS = [
  'label',
  'description',
  'alias',
  'sitelink',
  'badge',
  'statement',
  'rank',
  'qualifier',
  'reference',
  'entity',
] as const;
const ACTIONS = ['add', 'remove', 'change'] as const;

export type Part = (typeof PARTS)[number];

/** One thing that an edit did to an entity. Values are written as QuickStatements has them, without its quotes. */
export interface Change {
  part: Part;
  action: (typeof ACTIONS)[number];
  /** The language of a term, the site of a sitelink or badge, or the property of a statement. */
  key: string | null;
  statementId: string | null;
  /** A qualifier's own property. */
  snakProperty: string | null;
  oldValue: string | null;
  newValue: string | null;
}

/** Whether changes were found by comparing two texts, or are what a comment tells. */
export type ChangeSource = 'text' | 'comment';

/** Where in an entity a change lies. */
export type Place = Pick<Change, 'part' | 'key'> & Partial<Pick<Change, 'statementId' | 'snakProperty'>>;

export function changeAt(
  { part, key, statementId = null, snakProperty = null }: Place,
  oldValue: string | null,
  newValue: string | null,
  action: Change['action'] = oldValue === null ? 'add' : newValue === null ? 'remove' : 'change',
): Change {
  return { part, action, key, statementId, snakProperty, oldValue, newValue };
}

export const creation = (): Change => changeAt({ part: 'entity', key: null }, null, null, 'add');

export const isCreation = ({ part, action }: Change): boolean => part === 'entity' && action === 'add';

/** Labels, descriptions, aliases and the titles of sitelinks: the parts that name an entity in words. */
export const isTerm = ({ part }: Place): boolean =>
  part === 'label' || part === 'description' || part === 'alias' || part === 'sitelink';

function oneOf<Name>(names: readonly Name[]): Layout<Name> {
  return { write: (out, name) => out.varint(names.indexOf(name)), read: (from) => names[from.varint()] };
}

const { stringOrNull, row } = layout;

/** Users have stored this layout, so it never changes. */
export const changeLayout = row<Change>({
  part: oneOf(PARTS),
  action: oneOf(ACTIONS),
  key: stringOrNull,
  statementId: stringOrNull,
  snakProperty: stringOrNull,
  oldValue: stringOrNull,
  newValue: stringOrNull,
});
