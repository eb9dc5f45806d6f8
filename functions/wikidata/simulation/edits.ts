import type { Random } from '../../../shared/base/random.ts';
import type { Editor } from './editors.ts';
import {
  descriptionIn,
  graffiti,
  ITEM_PROPERTIES,
  LANGUAGES,
  nameIn,
  skewed,
  TEXT_PROPERTIES,
} from './vocabulary.ts';

/** An entity as Wikibase writes it. An edit makes a new one and leaves the old as it was. */
export interface Item {
  type: 'item';
  id: string;
  labels: Record<string, { language: string; value: string }>;
  descriptions: Item['labels'];
  aliases: Record<string, Item['labels'][string][]>;
  claims: Record<string, object[]>;
  sitelinks: Record<string, { site: string; title: string; badges: string[] }>;
}

export interface Change {
  item: Item;
  comment: string;
}

/** `subtle` vandalism looks like an edit of good faith, but for the odds of what it touches. */
export type Intent = 'good' | 'subtle' | 'blatant';

const MAX_STATEMENTS = 3;

export function createItem(id: string, random: Random): Change {
  const labels = { en: { language: 'en', value: nameIn('en', random) } };
  const item: Item = { type: 'item', id, labels, descriptions: {}, aliases: {}, claims: {}, sitelinks: {} };
  return { item, comment: `/* wbeditentity-create:2|en */ ${labels.en.value}` };
}

function setTerm(item: Item, kind: 'label' | 'description', language: string, value: string): Change {
  const terms = item[`${kind}s`];
  return {
    item: { ...item, [`${kind}s`]: { ...terms, [language]: { language, value } } },
    comment: `/* wbset${kind}-${terms[language] ? 'set' : 'add'}:1|${language} */ ${value}`,
  };
}

function addAlias(item: Item, language: string, value: string): Change {
  const list = [...(item.aliases[language] ?? []).slice(-2), { language, value }];
  return {
    item: { ...item, aliases: { ...item.aliases, [language]: list } },
    comment: `/* wbsetaliases-add:1|${language} */ ${value}`,
  };
}

function setSitelink(item: Item, language: string, title: string): Change {
  const site = `${language}wiki`;
  return {
    item: { ...item, sitelinks: { ...item.sitelinks, [site]: { site, title, badges: [] } } },
    comment: `/* wbsetsitelink-${item.sitelinks[site] ? 'set' : 'add'}:1|${site} */ ${title}`,
  };
}

function snak(property: string, value: string | number): object {
  const datavalue =
    typeof value === 'string'
      ? { value, type: 'string' }
      : { value: { 'entity-type': 'item', 'numeric-id': value, id: `Q${value}` }, type: 'wikibase-entityid' };
  return { snaktype: 'value', property, datavalue };
}

function setStatement(
  item: Item,
  property: string,
  value: string | number,
  how: { replace: boolean; sourced: boolean },
): Change {
  const references = how.sourced ? [{ snaks: { P248: [snak('P248', 328)] } }] : undefined;
  const statement = { mainsnak: snak(property, value), type: 'statement', rank: 'normal', references };
  const old = item.claims[property] ?? [];
  const replaces = old.length >= (how.replace ? 1 : MAX_STATEMENTS);
  return {
    item: { ...item, claims: { ...item.claims, [property]: [...old.slice(replaces ? 1 : 0), statement] } },
    comment: `/* wbsetclaim-${replaces ? 'update' : 'create'}:2||1 */ [[Property:${property}]]: ${typeof value === 'string' ? value : `[[Q${value}]]`}`,
  };
}

function removeStatements(item: Item, property: string): Change {
  const { [property]: _removed, ...claims } = item.claims;
  return { item: { ...item, claims }, comment: `/* wbremoveclaims-remove:1| */ [[Property:${property}]]` };
}

function editStatement(item: Item, editor: Editor, intent: Intent, random: Random): Change {
  const present = Object.keys(item.claims);
  if (present.length > 0 && random.chance(intent === 'good' ? 0.05 : 0.2))
    return removeStatements(item, random.pick(present));
  const how = {
    replace: random.chance(intent === 'good' ? 0.25 : 0.8),
    sourced: random.chance(editor.kind === 'bot' ? 0.7 : intent === 'good' ? 0.15 : 0),
  };
  if (random.chance(0.4)) {
    const text = intent === 'blatant' ? graffiti(random) : String(1800 + random.below(220));
    return setStatement(item, random.pick(TEXT_PROPERTIES), text, how);
  }
  const usual = random.chance(intent === 'good' ? 0.9 : 0.35);
  return setStatement(
    item,
    random.pick(ITEM_PROPERTIES),
    1 + (usual ? skewed(random, 40) : random.below(100_000)),
    how,
  );
}

export function editItem(item: Item, editor: Editor, intent: Intent, random: Random): Change {
  const statementShare = editor.kind === 'bot' ? 0.7 : intent === 'good' ? 0.4 : 0.3;
  if (random.chance(statementShare)) return editStatement(item, editor, intent, random);

  const language = random.pick(LANGUAGES);
  // Newcomers of good faith write carelessly too.
  const careless = editor.kind !== 'bot' && editor.kind !== 'regular' && random.chance(0.06);
  const write = (text: string): string =>
    intent === 'blatant' ? graffiti(random) : careless ? text.toUpperCase() : text;
  const usualName = item.labels[language]?.value ?? item.sitelinks[`${language}wiki`]?.title;
  const name = usualName && intent === 'good' && random.chance(0.8) ? usualName : nameIn(language, random);
  const draw = random.next();
  if (draw < 0.4) return setTerm(item, 'description', language, write(descriptionIn(language, random)));
  if (draw < 0.7) return setTerm(item, 'label', language, write(name));
  return draw < 0.8 || intent === 'blatant'
    ? addAlias(item, language, write(name))
    : setSitelink(item, language, name);
}
