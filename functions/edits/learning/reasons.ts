// Why an edit scores as it does: what about it the model would miss most.
import { hashString } from '../../../shared/base/random.ts';
import { countOf } from '../../../shared/base/wording.ts';
import { isAnonymousName } from '../../../shared/formats/mediawiki/revision.ts';
import { wordsOf } from '../../../shared/text/tokens.ts';
import { listsOf, WordList } from '../../../shared/text/word-lists.ts';
import type { Change, Edit } from '../edit.ts';
import { parseComment } from './comment.ts';
import { judge, type Model } from './model.ts';
import { CLASSIC_FIELDS, FIELDS } from './terms.ts';
import { suspicionOf } from './thresholds.ts';

const MOST_REASONS = 3;
const MOST_WORDS = 3;
const LONGEST_WORD = 30;
/** In log-odds. A reason that moves the score less is not given. */
const LEAST_EFFECT = 0.25;
/** Below this score there is nothing to explain. */
const LEAST_SCORE = 0.1;

/** Something about an edit, and the edit as it would be without it. */
interface Trial {
  reason: string;
  without: Edit;
}

const logOdds = (score: number): number => Math.log((score + 1e-6) / (1 + 1e-6 - score));

/** The added words that the linear model holds most against an edit. Both recipes hash them into their first buckets. */
function suspectWords({ recipe, tfIdf, linear }: Model, added: string): string[] {
  const [{ buckets }] = recipe === 'classic' ? CLASSIC_FIELDS : FIELDS;
  const weightOf = (word: string): number =>
    linear.coefficients.at(-1)?.[tfIdf.columnOf(hashString(word) % buckets)] ?? 0;
  const words = [...new Set(wordsOf(added))].filter(
    (word) => word.length <= LONGEST_WORD && weightOf(word) > 0 && !(listsOf(word) & WordList.stop),
  );
  return words.sort((a, b) => weightOf(b) - weightOf(a)).slice(0, MOST_WORDS);
}

function trialsOf(edit: Edit, model: Model): Trial[] {
  const { change, comment, user } = edit;
  const { added, addedLength, removedLength, pageLength, growth } = change;
  const changed = (fields: Partial<Change>): Edit => ({ ...edit, change: { ...change, ...fields } });
  const words = suspectWords(model, added);
  const { message } = parseComment(comment);
  const lost = Math.round((-100 * growth) / pageLength);
  const calm = added.replace(/(.)\1{3,}/gu, '$1');
  const trials: (Trial | false)[] = [
    words.length > 0 && {
      reason: `adds ${words.map((word) => `“${word}”`).join(', ')}`,
      without: changed({
        added: added.replace(/[\p{L}\p{M}\p{N}]+/gu, (word) =>
          words.includes(word.toLowerCase()) ? '' : word,
        ),
      }),
    },
    /\p{Lu}{4}/u.test(added) && {
      reason: 'writes in capitals',
      without: changed({ added: added.toLowerCase() }),
    },
    calm !== added && { reason: 'repeats a character over and over', without: changed({ added: calm }) },
    addedLength > 30 &&
      !/<ref|\{\{|\[\[/.test(added) && {
        reason: 'adds text with no source or link',
        without: changed({ added: `${added}<ref>{{cite book |title=[[Book]]}}</ref>` }),
      },
    removedLength > 2 * addedLength + 30 && {
      reason:
        lost >= 100
          ? 'blanks the page'
          : lost >= 20
            ? `removes ${lost} % of the page`
            : `removes ${countOf(removedLength, 'character')}`,
      without: changed({ removed: '', removedLength: 0, growth: addedLength }),
    },
    message === ''
      ? { reason: 'has no summary', without: { ...edit, comment: `${comment} updated per source` } }
      : { reason: 'has a summary like those of bad edits', without: { ...edit, comment: '' } },
    user !== null &&
      isAnonymousName(user) && { reason: 'the editor is logged out', without: { ...edit, user: 'Example' } },
  ];
  return trials.filter((trial) => trial !== false);
}

/** The weightiest first. Each is found by scoring the edit again without it. */
export function reasonsFor(edit: Edit, model: Model, score: number): string[] {
  if (score < LEAST_SCORE) return [];
  const trials = trialsOf(edit, model);
  const verdicts = judge(
    model,
    trials.map(({ without }) => without),
  );
  return trials
    .map(({ reason }, i) => ({
      reason,
      effect: logOdds(score) - logOdds(suspicionOf(verdicts[i].probabilities)),
    }))
    .filter(({ effect }) => effect >= LEAST_EFFECT)
    .sort((a, b) => b.effect - a.effect)
    .slice(0, MOST_REASONS)
    .map(({ reason }) => reason);
}
