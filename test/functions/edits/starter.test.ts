import { describe, expect, it } from 'vitest';
import { captureOf, run } from './support.ts';

const PAGES = [
  'Otters are mammals that live in rivers.',
  "The '''otter''' is a [[mammal]] that eats [[fish]].<ref>{{cite book |title=Otters}}</ref>\n\n".repeat(40),
  "Der '''Fischotter''' ist ein [[Marder]], der an Flüssen und Seen lebt. ".repeat(12),
];

describe('the starter model for Wikipedia', () => {
  async function labelsOf(newTextOf, users, comments) {
    const edits = PAGES.flatMap((oldText) =>
      users.flatMap((user) =>
        comments.map((comment) => ({ title: 'Otter', user, comment, oldText, newText: newTextOf(oldText) })),
      ),
    );
    const records = edits.map((edit, id) => ({ ...edit, id, time: Number.NaN, label: null }));
    return (await run(captureOf(records), { model: 'starter' })).rows.map(({ predicted }) => predicted);
  }

  it('never calls a blanked page safe, whoever blanks it and whatever the summary', async () => {
    const labels = await labelsOf(() => '', ['192.0.2.1', 'Librarian'], ['cleanup', 'fixed typo', '']);
    expect(labels).toHaveLength(18);
    expect(labels).not.toContain('safe');
  });

  it('tells an insult from a category under the same summary', async () => {
    const adding = async (text) => new Set(await labelsOf((page) => page + text, ['192.0.2.1'], ['cleanup']));
    expect(await adding('\n[[Category:Mammals]]')).toEqual(new Set(['safe']));
    expect(await adding(' u all suck POOP lol!!!')).not.toContain('safe');
  });
});
