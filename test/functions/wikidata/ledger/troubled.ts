import { Random } from '../../../../shared/base/random.ts';
import { entity, rollbackOf } from '../support.ts';

const EDITORS = ['Ann', 'Bob', 'Cy', '10.0.0.1', '10.0.0.2'];
const WORDS = ['Sweden', 'Sverige', 'a country', 'POOP POOP LOL stupid!!!', 'idiot idiot'];

function textOf({ label, description, values }) {
  const term = (value) => (value ? { en: { language: 'en', value } } : []);
  const statements = Object.entries(values).flatMap(([id, value]) => {
    const datavalue = { type: 'wikibase-entityid', value: { 'entity-type': 'item', 'numeric-id': value } };
    const mainsnak = { snaktype: 'value', property: 'P31', datavalue };
    return value ? { id: `Q1$${id}`, type: 'statement', rank: 'normal', mainsnak } : [];
  });
  const claims = statements.length > 0 ? { P31: statements } : [];
  return entity({ labels: term(label), descriptions: term(description), claims });
}

/**
 * The revisions of a page, for `dumpXml`, with all that makes a walk look back: long sessions, rollbacks, undos and
 * restores from near and far, values that return, and texts that are hidden.
 */
export function troubledHistory(seed, length, firstId = 1, hiddenShare = 0.01) {
  const random = new Random(seed);
  const [revisions, states] = [[], []];
  for (let i = 0, user = 'Ann'; i < length; i++) {
    const last = revisions.at(-1);
    let state = states.at(-1) ?? { label: 'Sweden', values: {} };
    let comment = '';
    if (random.chance(i % 100 > 70 ? 0.03 : 0.6)) user = random.pick(EDITORS);
    const back = Math.max(1, i - 1 - random.below(random.chance(0.8) ? 4 : i));
    const kind = i < 2 ? 1 : random.next();
    if (kind < 0.1) {
      const before = revisions.findLastIndex((other) => other.user !== last.user);
      [state, comment] = [states[Math.max(0, before)], rollbackOf(last.user)];
    } else if (kind < 0.2) {
      state = { ...state, label: states[back - 1].label, description: states[back - 1].description };
      comment = `/* undo:0||${revisions[back].id}|${revisions[back].user} */`;
    } else if (kind < 0.23) {
      [state, comment] = [states[back], `/* restore:0||${revisions[back].id}|${revisions[back].user} */`];
    } else if (kind < 0.7) {
      const [part, value] = [random.pick(['label', 'description']), random.pick(WORDS)];
      [state, comment] = [{ ...state, [part]: value }, `/* wbset${part}-set:1|en */ ${value}`];
    } else {
      const value = random.below(6);
      state = { ...state, values: { ...state.values, [random.below(8)]: value } };
      comment = `/* wbsetclaim-update:2||1 */ [[Property:P31]]: [[Q${value}]]`;
    }
    const text = random.chance(hiddenShare) ? undefined : textOf(state);
    revisions.push({ id: firstId + i, parent: last?.id, time: 1.7e9 + 3600 * i, user, comment, text });
    states.push(state);
  }
  return revisions;
}
