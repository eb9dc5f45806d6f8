import { distance } from 'fastest-levenshtein';
import { decodeText, refuseHoles } from '../../../shared/formats/mediawiki/escapes.ts';
import type { Revision } from '../../../shared/formats/mediawiki/revision.ts';
import { parseComment } from '../../../shared/formats/wikibase/comment.ts';
import { contentsOf } from '../../../shared/formats/wikibase/diff.ts';
import type { Entity } from '../../../shared/formats/wikibase/entity.ts';
import { labelLanguageOf, languageOf, wikipediasOf } from '../../../shared/formats/wikibase/languages.ts';
import { EntityScanner } from '../../../shared/formats/wikibase/scan.ts';
import { type Diff, Differ } from './diff.ts';
import { type Extracted, isEntityModel, type Name } from './extracted.ts';

/** With no model the title would tell, but a partition may start inside a page. So the first key tells. */
const ENTITY_START =
  /^\s*\{\s*(?:"|&quot;)(?:type|id|entity|datatype|labels?|descriptions?|aliases|links|claims)(?:"|&quot;)/;

/** What is needed of a revision's parent. */
export type ParentText = Pick<Revision, 'id' | 'escapedText'> & Partial<Pick<Revision, 'model'>>;

function entityTextOf({ model = null, escapedText: text }: ParentText): Buffer | undefined {
  if (!text) return undefined;
  const holdsEntity =
    model === null
      ? ENTITY_START.test(text.toString('latin1', 0, 64))
      : isEntityModel(model) && text.length > 0;
  return holdsEntity ? text : undefined;
}

/** Wikibase's limit on a label is 250 characters. */
const LONGEST_COMPARED = 400;

function firstOf(keys: string[], find: (key: string) => string | null): string | null {
  return keys.reduce<string | null>((found, key) => found ?? find(key), null);
}

function labelSitelinkSimilarity(comment: string | null, entity: Entity): number {
  if (!comment?.startsWith('wbsetlabel-', 3) && !comment?.startsWith('wbsetsitelink-', 3)) return Number.NaN;
  const { locale, site } = parseComment(comment);
  if (locale === null) return Number.NaN;
  const { code } = languageOf(locale);
  // The label in `mul` stands for every language that has none.
  const label = firstOf(
    site === null ? [locale] : [labelLanguageOf(locale), locale, code, 'mul'],
    entity.label,
  );
  const sites = site === null ? [locale, locale === 'mul' ? 'en' : code].flatMap(wikipediasOf) : [site];
  const title = firstOf(sites, entity.sitelinkTitle);
  if (!label || !title) return Number.NaN;
  const [a, b] = [label, title].map((text) => text.slice(0, LONGEST_COMPARED).toLowerCase());
  return 1 - distance(a, b) / Math.max(a.length, b.length);
}

export interface ExtractorSettings {
  /** Of an entity's name, the most wanted first. */
  languages?: string[];
  spellsCreations?: boolean;
}

/** One for each thread: its memory takes far longer to set up than a small partition takes to read. */
let scanner: EntityScanner | undefined;
/** Whose revision the scanner read last. */
let scannersUser: Extractor | undefined;

/** Takes from revisions all that needs their texts. It is fastest on a page's revisions in order. */
export class Extractor {
  private latest: { id: number; name: Name | null; differ: Differ } | undefined;

  constructor(private readonly settings: ExtractorSettings = {}) {}

  /** The row has no title yet. Throws `Malformed` for broken JSON. */
  read(revision: Revision, parent: ParentText | null): Extracted {
    const { id, parentId, escapedText, comment } = revision;
    const text = entityTextOf(revision);
    if (escapedText && !text) refuseHoles(escapedText);
    const { entity, diff } = text ? this.scan(id, text, parent) : { entity: null, diff: null };
    const isSpelled = text && this.settings.spellsCreations && !diff && !(parentId > 0);
    return {
      id,
      parentId,
      timestamp: revision.timestamp,
      userId: revision.userId,
      userName: revision.userName,
      ip: revision.ip,
      minor: revision.minor,
      comment,
      model: revision.model,
      format: revision.format,
      sha1: revision.sha1,
      hidden: revision.hidden,
      title: '',
      bytes: entity ? entity.summary.bytes : revision.statedBytes,
      entity: entity ? entity.summary : null,
      labelSitelinkSimilarity: entity ? labelSitelinkSimilarity(comment, entity) : Number.NaN,
      diff,
      name: entity && (this.latest?.name ?? null),
      contents: isSpelled ? contentsOf(decodeText(text)) : [],
      isPast: false,
    };
  }

  private scan(id: number, text: Buffer, parent: ParentText | null): { entity: Entity; diff: Diff | null } {
    scanner ??= new EntityScanner();
    const parentText = parent && entityTextOf(parent);
    const before =
      parentText && scannersUser === this && this.latest?.id === parent.id ? this.latest : undefined;
    scannersUser = this;
    this.latest = undefined;

    if (parentText && !before) scanner.read(parentText);
    const comparison = parentText && scanner.readAfter(parentText, text);
    const entity = comparison ? comparison.entity : scanner.read(text);
    const differ = before?.differ ?? new Differ();
    const diff = comparison ? differ.next(parent.id, comparison) : null;
    const keepsName = before && diff?.changes.every(({ part }) => part !== 'label' && part !== 'entity');
    this.latest = { id, differ, name: keepsName ? before.name : this.nameOf(entity) };
    return { entity, diff };
  }

  private nameOf(entity: Entity): Name | null {
    for (const language of this.settings.languages ?? []) {
      const name = entity.label(language);
      if (name !== null) return { name, language };
    }
    return null;
  }
}
