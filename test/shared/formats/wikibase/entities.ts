import fc from 'fast-check';

export const snak = (property, type, value) => ({ snaktype: 'value', property, datavalue: { value, type } });
export const itemSnak = (property, number) =>
  snak(property, 'wikibase-entityid', { 'entity-type': 'item', 'numeric-id': number, id: `Q${number}` });
export const statement = (id, mainsnak, rest = {}) => ({
  mainsnak,
  type: 'statement',
  id,
  rank: 'normal',
  ...rest,
});

const TEXTS = ['Mostar', 'Old Bridge', 'a "b" <c> & d', 'トム', 'back\\slash', '}],{', '😀'];
const PROPERTIES = ['P31', 'P3', 'P569'];
const LANGUAGES = ['de', 'en', 'en-gb'];

const toggle = (list, value) =>
  list.includes(value) ? list.filter((other) => other !== value) : [...list, value];
const reversed = (map) => Object.fromEntries(Object.entries(map).reverse());

function anySnak(property, n) {
  return [
    itemSnak(property, n),
    snak(property, 'string', TEXTS[n % TEXTS.length]),
    { snaktype: 'novalue', property },
    snak(property, 'time', { time: `+19${n % 10}0-01-01T00:00:00Z`, precision: 9 }),
    snak(property, 'colour', { rgb: [n, 0, 0] }),
  ][n % 5];
}

function editTerms(item, kind, key, n) {
  const term = { language: key, value: TEXTS[n % TEXTS.length] };
  const section = ['labels', 'descriptions', 'aliases', 'sitelinks'][kind];
  if (n % 4 === 0) delete item[section][kind === 3 ? `${key}wiki` : key];
  else if (kind < 2) item[section][key] = term;
  else if (kind === 2) {
    const values = toggle(
      (item.aliases[key] ?? []).map(({ value }) => value),
      term.value,
    );
    item.aliases[key] = values.map((value) => ({ language: key, value }));
  } else
    item.sitelinks[`${key}wiki`] = { site: `${key}wiki`, title: term.value, badges: n % 3 ? [] : ['Q1'] };
}

function editStatements(item, kind, property, n) {
  item.claims[property] ??= [];
  const list = item.claims[property];
  const one = list[n % list.length];
  const other = PROPERTIES[n % 3];
  // Ids repeat now and then, as they do on Wikidata.
  if (!one || kind === 0) list.splice(n % 3, 0, statement(`Q1$${property}-${n}`, anySnak(property, n)));
  else if (kind === 1) list.splice(n % list.length, 1);
  else if (kind === 2) one.mainsnak = anySnak(property, n);
  else if (kind === 3) one.rank = ['preferred', 'normal', 'deprecated'][n % 3];
  else if (kind === 4) one.qualifiers = { ...one.qualifiers, [other]: [anySnak(other, n)] };
  else if (kind === 5) one.references = [{ hash: String(n), snaks: { [other]: [anySnak(other, n)] } }];
  else list.reverse();
  if (list.length === 0) delete item.claims[property];
}

/** The forms in which the same entity has been stored. */
const FORMS = [
  (item) => JSON.stringify(item),
  (item) => JSON.stringify(item).replaceAll('{}', '[]'),
  (item) =>
    JSON.stringify(item).replace(
      /[^ -~]/g,
      (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`,
    ),
  (item) => JSON.stringify({ ...item, labels: reversed(item.labels), claims: reversed(item.claims) }),
  (item) => JSON.stringify(item, null, 1),
  () => '{"entity":"Q1","redirect":"Q2"}',
];

const step = fc.tuple(fc.nat(10), fc.nat(2), fc.nat(30));
const edit = fc.tuple(
  fc.array(step, { maxLength: 4 }),
  fc.constantFrom(0, 0, 0, 0, 0, 0, 1, 1, 2, 3, 3, 4, 5),
);

/** The texts of one item's revisions, each a few random changes after the last, in a random form. */
export const histories = fc.array(edit, { minLength: 12, maxLength: 30 }).map((edits) => {
  const item = {
    type: 'item',
    id: 'Q1',
    labels: {},
    descriptions: {},
    aliases: {},
    claims: {},
    sitelinks: {},
  };
  return edits.map(([steps, form]) => {
    for (const [kind, key, n] of steps) {
      if (kind < 4) editTerms(item, kind, LANGUAGES[key], n);
      else editStatements(item, kind - 4, PROPERTIES[key], n);
    }
    return FORMS[form](item);
  });
});
