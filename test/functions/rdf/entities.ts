export const WD = 'http://www.wikidata.org/entity/';

export const snak = (type, value, datatype) => ({ snaktype: 'value', datavalue: { type, value }, datatype });
export const link = (id) => snak('wikibase-entityid', { id }, 'wikibase-item');
export const claim = (mainsnak, rank = 'normal') => ({ mainsnak, rank, type: 'statement' });

/** `claims` has for each property its statements, or the ids that they link to. */
export function entity(id, claims = {}, rest = {}) {
  const statementsOf = (all) => all.map((one) => (typeof one === 'string' ? claim(link(one)) : one));
  const entries = Object.entries(claims).map(([property, all]) => [property, statementsOf(all)]);
  return { type: id[0] === 'P' ? 'property' : 'item', id, claims: Object.fromEntries(entries), ...rest };
}

export const terms = (texts) =>
  Object.fromEntries(Object.entries(texts).map(([language, value]) => [language, { language, value }]));
export const sitelinks = (titles) =>
  Object.fromEntries(Object.entries(titles).map(([site, title]) => [site, { site, title, badges: [] }]));

export const dumpOf = (entities) => `[\n${entities.map((one) => JSON.stringify(one)).join(',\n')}\n]\n`;
