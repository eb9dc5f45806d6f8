import type { Revision } from '../../../shared/formats/mediawiki/revision.ts';
import { layout } from '../../../shared/formats/rows.ts';
import { type Change, changeLayout } from '../../../shared/formats/wikibase/change.ts';
import type { EntitySummary } from '../../../shared/formats/wikibase/entity.ts';
import { type Diff, diffLayout } from './diff.ts';

/** An entity's label. */
export interface Name {
  name: string;
  language: string;
}

/** All that later stages need of a revision. */
export interface Extracted extends Omit<Revision, 'escapedText' | 'statedBytes'> {
  /** The page's title. Empty until the page is known. */
  title: string;
  /** Of the text; from a stub, as the dump states it. */
  bytes: number;
  entity: EntitySummary | null;
  /** For an edit to a label or sitelink: how like the two are in that language. */
  labelSitelinkSimilarity: number;
  /** `null` without the texts of both the revision and its parent. */
  diff: Diff | null;
  /** For display: in the language of `--language`. */
  name: Name | null;
  /** For `--changes all`: what a new entity holds. */
  contents: Change[];
  /** From `--history`: it shapes the features of other revisions, and is not itself written or scored. */
  isPast: boolean;
}

const { number, boolean, string, stringOrNull, list, orNull, row } = layout;

export const entityLayout = row<EntitySummary>({
  bytes: number,
  counts: list(number),
  hasBirthDate: boolean,
  hasDeathDate: boolean,
  instanceOf: number,
  fingerprint: number,
});

export const nameLayout = row<Name>({ name: string, language: string });

export const extractedLayout = row<Extracted>({
  id: number,
  parentId: number,
  timestamp: number,
  userId: number,
  userName: stringOrNull,
  ip: stringOrNull,
  minor: boolean,
  comment: stringOrNull,
  model: stringOrNull,
  format: stringOrNull,
  sha1: stringOrNull,
  hidden: boolean,
  title: string,
  bytes: number,
  entity: orNull(entityLayout),
  labelSitelinkSimilarity: number,
  diff: orNull(diffLayout),
  name: orNull(nameLayout),
  contents: list(changeLayout),
  isPast: boolean,
});

const ENTITY_TITLE = /^(?:Item:|Property:)?([QP]\d+)$/;

/** `P31` for the page `Property:P31`. Any other page goes by its title. */
export function itemIdOf(title: string): string {
  return ENTITY_TITLE.exec(title)?.[1] ?? title;
}

export const isEntityModel = (model: string): boolean =>
  model === 'wikibase-item' || model === 'wikibase-property';

/** Items and properties are scored. Exports before 0.8 name no model, and there the title tells. */
export function isScored({ model, title }: Pick<Extracted, 'model' | 'title'>): boolean {
  return model === null ? ENTITY_TITLE.test(title) : title !== '' && isEntityModel(model);
}
