import type { Cell, Column } from '../../shared/formats/tables/table.ts';
import { itemIdOf } from './inputs/extracted.ts';
import type { KnownChanges, Linked } from './linking/linked.ts';

const TEXTS = [
  'item_id',
  'part',
  'action',
  'key',
  'statement_id',
  'snak_property',
  'old_value',
  'new_value',
  'source',
];

export const CHANGE_COLUMNS: Column[] = [
  { name: 'revision_id', type: 'int' },
  ...TEXTS.map((name): Column => ({ name, type: 'string' })),
];

export function changeRows({ revision, createsPage }: Linked, { changes, source }: KnownChanges): Cell[][] {
  const { id, title, contents } = revision;
  const item = itemIdOf(title);
  return (createsPage ? changes.concat(contents) : changes).map(
    ({ part, action, key, statementId, snakProperty, oldValue, newValue }) => [
      id,
      item,
      part,
      action,
      key,
      statementId,
      snakProperty,
      oldValue,
      newValue,
      source,
    ],
  );
}
