import type { Random } from '../../../shared/base/random.ts';
import type { Editor } from './editors.ts';
import {
  type Item,
  newStatement,
  type Statement,
  type Value,
  withAlias,
  withoutStatement,
  withQualifiers,
  withReference,
  withSitelink,
  withStatement,
  withTerm,
  withValue,
} from './entity.ts';
import { numberOf, type Property, qualifiers, reference, subjectOf } from './subjects.ts';
import { descriptionIn, graffiti, LANGUAGES, nameIn, OTHER_LANGUAGES, scribbledOn } from './vocabulary.ts';

export interface SimulatedEdit {
  item: Item;
  comment: string;
}

/** `subtle` vandalism looks like an edit of good faith, but for the odds of what it touches. */
export type Intent = 'good' | 'subtle' | 'blatant';

/** Edits made by an app or a script often have a comment that tells nothing. */
export const SILENT_COMMENT = '/* wbeditentity-update:0| */';

const describeIn = (language: string, item: Item, random: Random): string =>
  language === 'en' ? subjectOf(item.id).describe(random) : descriptionIn(language, random);

function sourced(statement: Statement, chance: number, random: Random): Statement {
  return random.chance(chance) ? withReference(statement, reference(random)) : statement;
}

/** A lean item starts with a label and a description. Others start as an import from Wikipedia would, with some kilobytes. */
export function createItem(id: string, random: Random, lean = false): SimulatedEdit {
  const name = nameIn('en', random);
  const { instanceOf, properties } = subjectOf(id);
  let item: Item = { type: 'item', id, labels: {}, descriptions: {}, aliases: {}, claims: {}, sitelinks: {} };
  const fame = lean ? 0 : 0.05 + 0.7 * random.next() ** 4;
  for (const language of ['en', ...OTHER_LANGUAGES.filter(() => random.chance(fame))]) {
    item = withTerm(item, 'label', language, name);
    item = withTerm(item, 'description', language, describeIn(language, item, random));
    if (!lean && random.chance(0.5)) item = withSitelink(item, `${language}wiki`, name);
  }
  for (const property of lean ? [] : [instanceOf, ...properties.filter(() => random.chance(0.15 + fame))]) {
    const statement = newStatement(id, property.id, property.usual(random, numberOf(id)), random);
    item = withStatement(item, property.id, sourced(statement, 0.25, random));
  }
  return { item, comment: `/* wbeditentity-create:2|en */ ${name}` };
}

export function setTerm(
  item: Item,
  kind: 'label' | 'description',
  language: string,
  value: string,
): SimulatedEdit {
  return {
    item: withTerm(item, kind, language, value),
    comment: `/* wbset${kind}-${item[`${kind}s`][language] ? 'set' : 'add'}:1|${language} */ ${value}`,
  };
}

function saveStatement(
  item: Item,
  property: string,
  statement: Statement,
  action: string,
  value?: Value,
): SimulatedEdit {
  const comment = `/* ${action} */ [[Property:${property}]]${value ? `: ${value.words}` : ''}`;
  return { item: withStatement(item, property, statement), comment };
}

/** What only editors of good faith bother with. */
function refineStatement(item: Item, { id }: Property, old: Statement, random: Random): SimulatedEdit {
  const draw = random.next();
  if (draw < 0.65) return saveStatement(item, id, sourced(old, 1, random), 'wbsetreference-add:2|');
  if (draw < 0.9)
    return saveStatement(item, id, withQualifiers(old, qualifiers(random)), 'wbsetqualifier-add:1|');
  const rank = old.rank === 'normal' ? 'preferred' : 'normal';
  return saveStatement(item, id, { ...old, rank }, 'wbsetclaim-update-rank:2||1');
}

function editStatement(item: Item, editor: Editor, intent: Intent, random: Random): SimulatedEdit {
  const { instanceOf, properties } = subjectOf(item.id);
  const isGood = intent === 'good';
  const isOpen = !isGood || !item.claims[instanceOf.id];
  const property = isOpen && random.chance(0.15) ? instanceOf : random.pick(properties);
  const present = item.claims[property.id] ?? [];
  const old = present.length > 0 ? random.pick(present) : undefined;
  if (old && random.chance(isGood ? 0.06 : 0.2)) {
    const comment = `/* wbremoveclaims-remove:1| */ [[Property:${property.id}]]`;
    return { item: withoutStatement(item, property.id, old), comment };
  }
  const isFull = present.length >= property.most;
  if (old && isGood && random.chance(isFull ? 0.75 : 0.3))
    return refineStatement(item, property, old, random);

  const isAbsurd = intent === 'blatant' || (intent === 'subtle' && random.chance(0.3));
  const value = isAbsurd ? property.absurd(random) : property.usual(random, numberOf(item.id));
  const care = editor.kind === 'bot' ? 0.7 : isGood ? 0.15 : 0;
  if (old && (isFull || random.chance(isGood ? 0.1 : 0.8))) {
    const statement = sourced(withValue(old, property.id, value), care, random);
    return saveStatement(item, property.id, statement, 'wbsetclaim-update:2||1', value);
  }
  const statement = sourced(newStatement(item.id, property.id, value, random), care, random);
  return saveStatement(item, property.id, statement, 'wbsetclaim-create:2||1', value);
}

function editTerm(item: Item, editor: Editor, intent: Intent, random: Random): SimulatedEdit {
  const isGood = intent === 'good';
  const language = random.pick(isGood && random.chance(0.6) ? OTHER_LANGUAGES : LANGUAGES);
  // Newcomers of good faith write carelessly too.
  const careless = editor.kind !== 'bot' && editor.kind !== 'regular' && random.chance(0.06);
  const write = (text: string, old?: string): string => {
    if (intent !== 'blatant') return careless ? text.toUpperCase() : text;
    return old && random.chance(0.5) ? scribbledOn(old, random) : graffiti(random);
  };
  const label = item.labels[language]?.value;
  const usualName = label ?? item.sitelinks.enwiki?.title ?? item.labels.en.value;
  const name = isGood && random.chance(0.9) ? usualName : nameIn(language, random);
  const draw = random.next();
  if (draw < 0.4) {
    const description = write(describeIn(language, item, random), item.descriptions[language]?.value);
    return setTerm(item, 'description', language, description);
  }
  if (draw < 0.7) return setTerm(item, 'label', language, write(name, label));
  if (draw < 0.8 || intent === 'blatant') {
    const alias = write(`${name[0]}. ${name.split(' ').at(-1)}`);
    return {
      item: withAlias(item, language, alias),
      comment: `/* wbsetaliases-add:1|${language} */ ${alias}`,
    };
  }
  const site = `${language}wiki`;
  const comment = `/* wbsetsitelink-${item.sitelinks[site] ? 'set' : 'add'}:1|${site} */ ${name}`;
  return { item: withSitelink(item, site, name), comment };
}

/** It may happen to change nothing. */
export function editItem(item: Item, editor: Editor, intent: Intent, random: Random): SimulatedEdit {
  const statementShare = editor.kind === 'bot' ? 0.7 : 0.4;
  const once = (before: Item): SimulatedEdit =>
    (random.chance(statementShare) ? editStatement : editTerm)(before, editor, intent, random);
  const edit = once(item);
  if (!random.chance(0.15)) return edit;
  return { item: random.chance(0.5) ? once(edit.item).item : edit.item, comment: SILENT_COMMENT };
}
