import { type Change, changeAt, creation, type Part, type Place } from './change.ts';
import { type EditComment, parseComment, withoutSummary } from './comment.ts';

type Action = Change['action'];

const SPECIAL_VALUES = new Map([
  ['unknown value', 'somevalue'],
  ['no value', 'novalue'],
]);

const TERMS = new Map<string | null, Part>([
  ['wbsetlabel', 'label'],
  ['wbsetdescription', 'description'],
  ['wbsetaliases', 'alias'],
  ['wbsetsitelink', 'sitelink'],
]);

/** A comment has one value: the one removed, or else the new one. */
function told(place: Place, action: Action, value: string | null): Change {
  const known = value || null;
  return action === 'remove' ? changeAt(place, known, null, action) : changeAt(place, null, known, action);
}

function actionOf({ action, subaction }: EditComment): Action {
  if (subaction === 'remove' || action?.startsWith('wbremove')) return 'remove';
  return subaction === 'add' || subaction === 'create' || action === 'wbcreateclaim' ? 'add' : 'change';
}

function termChanges(part: Part, comment: EditComment): Change[] {
  const { subaction, tail, parameters } = comment;
  const key = parameters[0]?.trim() || null;
  const text = withoutSummary(tail);
  const aliases = part === 'alias' && actionOf(comment) !== 'change' ? text.split(', ') : [];
  // An alias may have a comma itself, so a list is taken apart only where its count bears that out.
  if (aliases.length > 1 && aliases.length === comment.count)
    return aliases.map((alias) => told({ part, key }, actionOf(comment), alias));
  if (part !== 'sitelink') return [told({ part, key }, actionOf(comment), text)];
  const badges = Array.from(tail.matchAll(/\[\[(Q\d+)\]\]/g), ([, badge]) => badge);
  const badged = badges.map((badge) => told({ part: 'badge', key }, 'add', badge));
  if (subaction?.endsWith('badges'))
    return badges.length > 0 ? badged : [told({ part: 'badge', key }, 'change', null)];
  if (!subaction?.endsWith('both')) return [told({ part, key }, actionOf(comment), text)];
  return [told({ part, key }, subaction === 'add-both' ? 'add' : 'change', text.split(', [[')[0]), ...badged];
}

function statementChanges(comment: EditComment): Change[] {
  const { action, subaction, tail, itemValue, literalValue } = comment;
  // The first comments had the property alone, as `p21`.
  const property = comment.property ?? /^p\d+$/i.exec(tail)?.[0].toUpperCase() ?? null;
  const value = itemValue ?? SPECIAL_VALUES.get(literalValue ?? '') ?? literalValue;
  const own = actionOf(comment);
  // A qualifier's comment names its own property, and a reference's names the statement.
  if (action?.includes('qualifier'))
    return [told({ part: 'qualifier', key: null, snakProperty: property }, own, value)];
  if (action?.includes('reference')) return [told({ part: 'reference', key: property }, own, null)];
  for (const part of ['qualifier', 'reference', 'rank'] as const)
    if (subaction?.startsWith(`update-${part}`)) return [told({ part, key: property }, 'change', null)];
  return [told({ part: 'statement', key: property }, own, value)];
}

/** What a comment tells of an edit's changes. It seldom has the old value, and words dates and amounts its own way. */
export function changesInComment(text: string | null): Change[] {
  const comment = parseComment(text);
  const { action, subaction, parameters, tail } = comment;
  const term = TERMS.get(action);
  if (term) return termChanges(term, comment);
  if (action === null) return [];
  if (/^wb(?:set|create|remove)(?:claim|qualifier|reference|statement)/.test(action))
    return statementChanges(comment);
  if (action === 'wbcreate' || subaction?.startsWith('create')) return [creation()];
  if (action === 'wbcreateredirect')
    return [told({ part: 'entity', key: null }, 'change', parameters[2] ?? null)];
  if (action !== 'clientsitelink') return [];
  // A page was deleted or moved on its own wiki.
  if (subaction === 'remove') return [told({ part: 'sitelink', key: parameters[1] ?? null }, 'remove', tail)];
  const [site = null, from = '', to = ''] = parameters;
  const titleIn = (link: string): string | null => link.slice(link.indexOf(':') + 1) || null;
  return [changeAt({ part: 'sitelink', key: site }, titleIn(from), titleIn(to), 'change')];
}
