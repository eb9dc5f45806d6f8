// How well the scores agree with what the user and the wiki made of the edits.
import { rocAuc } from '../../shared/learn/metrics.ts';
import type { Desk } from '../desk.ts';
import type { Agreement, Agreements } from '../protocol.ts';
import { slicesOf } from '../store/slices.ts';

const BANDS = 10;

/** Edits that are alike in all that counts here. Scores are rounded down to thousandths. */
interface Group {
  step: number;
  isFlagged: number;
  isAnonymous: number;
  isBad: number;
  edits: number;
}

const countOf = (groups: Group[]): number => groups.reduce((sum, { edits }) => sum + edits, 0);
const badOf = (groups: Group[]): number => countOf(groups.filter(({ isBad }) => isBad));

/** Null where the user, or the wiki, has not told. */
type Outcomes = Record<'isVandalism' | 'isReverted', number | null>;

async function groupsIn({ db, threshold }: Desk): Promise<(Omit<Group, 'isBad'> & Outcomes)[]> {
  const slices = [];
  for await (const range of slicesOf(db, 'edits WHERE TRUE', 'id')) {
    slices.push(
      db.all<Omit<Group, 'isBad'> & Outcomes>(
        `SELECT min(999, CAST(1000 * score AS INTEGER)) AS step, score >= ? AS isFlagged, editor_kind = 'anonymous' AS isAnonymous,
           nullif(verdict, 'skipped') = 'vandalism' AS isVandalism,
           iif(status IN ('standing', 'partly', 'overwritten', 'reverted'), status = 'reverted', NULL) AS isReverted,
           count(*) AS edits
         FROM edits WHERE id >= ? AND id < ? AND score IS NOT NULL GROUP BY 1, 2, 3, 4, 5`,
        ...[threshold, ...range],
      ),
    );
  }
  return slices.flat();
}

function agreementOf(groups: Group[]): Agreement {
  const [edits, bad] = [countOf(groups), badOf(groups)];
  const [labels, weights] = [
    Uint8Array.from(groups, ({ isBad }) => isBad),
    Float32Array.from(groups, ({ edits }) => edits),
  ];
  const area = (by: 'step' | 'isAnonymous'): number | null =>
    bad === 0 || bad === edits
      ? null
      : rocAuc(
          groups.map((group) => group[by]),
          labels,
          weights,
        );
  const flagged = groups.filter(({ isFlagged }) => isFlagged);
  return {
    edits,
    bad,
    rocAuc: area('step'),
    anonymousRocAuc: area('isAnonymous'),
    flagged: countOf(flagged),
    caught: badOf(flagged),
    bands: Array.from({ length: BANDS }, (_, band) => {
      const within = groups.filter(({ step }) => Math.floor((BANDS * step) / 1000) === band);
      return { from: band / BANDS, to: (band + 1) / BANDS, edits: countOf(within), bad: badOf(within) };
    }),
  };
}

export async function agreementsOf(desk: Desk): Promise<Agreements> {
  const groups = await groupsIn(desk);
  const against = (outcome: keyof Outcomes): Agreement =>
    agreementOf(
      groups.flatMap(({ [outcome]: isBad, step, isFlagged, isAnonymous, edits }) =>
        isBad === null ? [] : { step, isFlagged, isAnonymous, isBad, edits },
      ),
    );
  const folder = /^[\w./:\\-]+$/.test(desk.path) ? desk.path : JSON.stringify(desk.path);
  return {
    verdicts: against('isVandalism'),
    reverts: against('isReverted'),
    training: desk.db.value('SELECT 1 FROM texts LIMIT 1')
      ? `winnower ${desk.subject.hasEntities ? 'wikidata' : 'edits'} ${folder} --out my-model`
      : null,
  };
}
