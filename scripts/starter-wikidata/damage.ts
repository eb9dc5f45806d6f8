// Simulated vandalism that the samples and the simulator all but lack: emptied items and letters typed at random.
import { Extractor } from '../../functions/wikidata/inputs/extractor.ts';
import { asInDump } from '../../functions/wikidata/live.ts';
import { SILENT_COMMENT, type SimulatedEdit, setTerm } from '../../functions/wikidata/simulation/edits.ts';
import type { Item } from '../../functions/wikidata/simulation/entity.ts';
import { simulateHistory } from '../../functions/wikidata/simulation/history.ts';
import type { Random } from '../../shared/base/random.ts';
import type { Revision } from '../../shared/formats/mediawiki/revision.ts';
import type { Page } from './samples.ts';

const KEYBOARD_ROWS = ['qwertyuiop', 'asdfghjkl', 'zxcvbnm', 'sdfghjkdfg'];
const SECTIONS = ['labels', 'descriptions', 'aliases', 'claims', 'sitelinks'] as const;
const START = Date.UTC(2020, 0) / 1000;

function damaged(item: Item, random: Random): SimulatedEdit {
  if (random.chance(0.5)) {
    const emptied = SECTIONS.filter((section) => section === 'labels' || random.chance(0.8));
    return {
      item: { ...item, ...Object.fromEntries(emptied.map((section) => [section, {}])) },
      comment: SILENT_COMMENT,
    };
  }
  const keys = random.pick(KEYBOARD_ROWS);
  const text = Array.from({ length: 6 + random.below(14) }, () => random.pick(keys)).join('');
  return setTerm(
    item,
    random.chance(0.5) ? 'label' : 'description',
    random.pick(Object.keys(item.labels)),
    text,
  );
}

/** Short histories. In each, a new account or an anonymous editor damages the item, and another puts it back. */
export function damagedPages(count: number, random: Random): Page[] {
  return Array.from({ length: count }, (_, page) => {
    const history = simulateHistory(
      page + 1,
      1 + random.below(3),
      { items: count + 1, visitorsPerWeek: 10 },
      random,
    );
    const last = history[history.length - 1];
    const vandal = random.chance(0.75)
      ? { name: `Newcomer ${page}`, id: page + 1 }
      : { name: `192.0.2.${page % 256}`, id: 0 };
    const time = last.time + random.below(10 ** (3 + random.below(6)));
    const edits = [
      ...history,
      { ...damaged(last.item, random), editor: vandal, time: time + 1 },
      {
        item: last.item,
        comment: SILENT_COMMENT,
        editor: { name: 'Patroller', id: count + 1 },
        time: time + 600,
      },
    ];
    const extractor = new Extractor();
    let parent: Revision | null = null;
    return edits.map(({ item, comment, editor, time }, i) => {
      const revision = asInDump({
        id: 10 * page + i + 1,
        parentId: parent?.id ?? Number.NaN,
        timestamp: START + time,
        userId: editor.id || Number.NaN,
        userName: editor.id ? editor.name : null,
        ip: editor.id ? null : editor.name,
        minor: false,
        comment,
        model: null,
        text: JSON.stringify(item),
      });
      const row = { ...extractor.read(revision, parent), title: item.id };
      parent = revision;
      return row;
    });
  });
}
