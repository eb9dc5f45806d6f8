import type { Section } from '../../../shared/report/page.ts';
import { type Queue, queueSection } from '../../../shared/report/queue.ts';
import type { Line, Lines, Shown } from '../queue/lines.ts';
import { entityUrl } from '../queue/wiki.ts';

/** The queue of a run, and the wiki that its links lead to. */
export interface ShownQueue extends Shown {
  wiki: string;
  /** Whether it shows ids that `--names` could have named. */
  lacksNames: boolean;
}

const ONCE_REVERTED =
  ' Last come edits that were once reverted, and whose changes someone later made again, wholly or in part.';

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
      intro: `Suspect edits that are not known to be gone, the worst first. A line is one editor's session on a page, or one batch of a tool. The score is the model's estimate of the chance that an edit is vandalism.${open.worst.some(({ wasReverted }) => wasReverted) ? ONCE_REVERTED : ''}${lacksNames ? ' To see names in place of ids such as P27, add --names api, or a file of names.' : ''}`,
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
