import type { Section } from '../../../shared/report/page.ts';
import { type Queue, queueSection } from '../../../shared/report/queue.ts';
import type { Line, Lines, Shown } from '../queue/lines.ts';
import { entityUrl } from '../queue/wiki.ts';

/** The queue of a run, and the wiki that its links lead to. */
export interface ShownQueue extends Shown {
  wiki: string;
  /** Whether it shows ids that the API, which was not asked, could have named. */
  lacksNames: boolean;
}

function sectionOf(
  { worst, lines }: Lines,
  wiki: string,
  words: Pick<Queue<Line>, 'title' | 'intro' | 'rest' | 'empty'>,
): Section {
  return queueSection({
    ...words,
    lines: worst,
    total: lines,
    filters: [
      { label: 'Part', values: ({ parts }) => parts },
      { label: 'Language', values: ({ languages }) => languages },
    ],
    hrefOf: (id) => entityUrl(wiki, id),
  });
}

export function queueSections({ open, gone, wiki, lacksNames }: ShownQueue): (Section | false)[] {
  return [
    sectionOf(open, wiki, {
      title: 'Review queue',
      intro: [
        "Suspect edits that are not known to be gone, the worst first. A line is one editor's session on a page, or one batch of a tool. The score is the estimated chance of vandalism.",
        open.worst.some(({ wasReverted }) => wasReverted) && 'Edits that were once reverted come last.',
        lacksNames && 'Some ids have no name here: add --names api to ask Wikidata for them.',
      ]
        .filter(Boolean)
        .join(' '),
      rest: 'queue/',
      empty: 'Nothing to review: no edit that may still stand reaches the threshold.',
    }),
    gone.lines > 0 &&
      sectionOf(gone, wiki, {
        title: 'Already gone',
        intro:
          'Suspect edits that have since been reverted or overwritten. They need no review, and show what the model finds. Edits that it was trained on are left out.',
        rest: 'scores.csv, with their status in revisions/',
        empty: '',
      }),
  ];
}
