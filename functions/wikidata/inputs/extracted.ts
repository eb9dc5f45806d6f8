import { distance } from 'fastest-levenshtein';
import { refuseHoles } from '../../../shared/formats/mediawiki/escapes.ts';
import type { Revision } from '../../../shared/formats/mediawiki/revision.ts';
import { layout } from '../../../shared/formats/rows.ts';
import { parseComment } from '../../../shared/formats/wikibase/comment.ts';
import type { Entity, EntitySummary } from '../../../shared/formats/wikibase/entity.ts';
import { languageOf } from '../../../shared/formats/wikibase/languages.ts';
import type { EntityScanner } from '../../../shared/formats/wikibase/scan.ts';

/** All that later stages need of a revision, in about 200 bytes. */
export interface Extracted extends Omit<Revision, 'escapedText' | 'statedBytes' | 'hidden'> {
  /** The page's title. Empty until the page is known. */
  title: string;
  /** Of the text; from a stub, as the dump states it. */
  bytes: number;
  entity: EntitySummary | null;
  /** For an edit to a label or sitelink: how like the two are in that language. */
  labelSitelinkSimilarity: number;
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
  title: string,
  bytes: number,
  entity: orNull(entityLayout),
  labelSitelinkSimilarity: number,
  isPast: boolean,
});

const ENTITY_TITLE = /^(?:Item:|Property:)?([QP]\d+)$/;

/** `P31` for the page `Property:P31`. Any other page goes by its title. */
export function itemIdOf(title: string): string {
  return ENTITY_TITLE.exec(title)?.[1] ?? title;
}

const isEntityModel = (model: string): boolean => model === 'wikibase-item' || model === 'wikibase-property';

/** Items and properties are scored. Exports before 0.8 name no model, and there the title tells. */
export function isScored({ model, title }: Extracted): boolean {
  return model === null ? ENTITY_TITLE.test(title) : title !== '' && isEntityModel(model);
}

/** With no model the title would tell, but a partition may start inside a page. So the first key tells. */
const ENTITY_START =
  /^\s*\{\s*(?:"|&quot;)(?:type|id|entity|datatype|labels?|descriptions?|aliases|links|claims)(?:"|&quot;)/;

function holdsEntity(model: string | null, text: Buffer): boolean {
  return model === null
    ? ENTITY_START.test(text.toString('latin1', 0, 64))
    : isEntityModel(model) && text.length > 0;
}

/** Wikibase's limit on a label is 250 characters. */
const LONGEST_COMPARED = 400;

function labelSitelinkSimilarity(comment: string | null, entity: Entity): number {
  if (!comment?.startsWith('wbsetlabel-', 3) && !comment?.startsWith('wbsetsitelink-', 3)) return Number.NaN;
  const { locale, site } = parseComment(comment);
  if (locale === null) return Number.NaN;
  const { code } = languageOf(locale);
  const label = entity.label(locale) ?? (site === null ? null : entity.label(code));
  const title =
    entity.sitelinkTitle(site ?? `${locale.replaceAll('-', '_')}wiki`) ??
    (site === null ? entity.sitelinkTitle(`${code}wiki`) : null);
  if (!label || !title) return Number.NaN;
  const [a, b] = [label, title].map((text) => text.slice(0, LONGEST_COMPARED).toLowerCase());
  return 1 - distance(a, b) / Math.max(a.length, b.length);
}

/** Throws `Malformed` for broken JSON. */
export function extractRevision(revision: Revision, title: string, scanner: EntityScanner): Extracted {
  const { escapedText, model, comment } = revision;
  const entity = escapedText && holdsEntity(model, escapedText) ? scanner.read(escapedText) : undefined;
  if (escapedText && !entity) refuseHoles(escapedText);
  return {
    id: revision.id,
    parentId: revision.parentId,
    timestamp: revision.timestamp,
    userId: revision.userId,
    userName: revision.userName,
    ip: revision.ip,
    minor: revision.minor,
    comment,
    model,
    format: revision.format,
    sha1: revision.sha1,
    title,
    bytes: entity ? entity.summary.bytes : revision.statedBytes,
    entity: entity ? entity.summary : null,
    labelSitelinkSimilarity: entity ? labelSitelinkSimilarity(comment, entity) : Number.NaN,
    isPast: false,
  };
}
