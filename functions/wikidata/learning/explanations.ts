import { contributions, importance } from '../../../shared/learn/classifiers.ts';
import type { Matrix } from '../../../shared/learn/matrix.ts';
import { formatNumber } from '../../../shared/report/numbers.ts';
import type { Subject } from '../features/feature.ts';
import { featureNamed } from '../features/table.ts';
import { type Encoder, encodersByColumn, isExtra } from './encoding.ts';
import type { Frame } from './frame.ts';
import { subjectAt } from './row-keys.ts';
import { prepared, type StoredModel } from './stored-model.ts';
import { isWording, WORDINGS } from './wording-score.ts';

const REASONS = 3;
/** A feature that raised a score by less than this share of what the first did is no reason. */
const LEAST_SHARE = 0.1;
/** A wording score is in log-odds. Ordinary words often reach a little above 0. */
const LEAST_WORDING = Math.log(2);

/** The features of a line give much the same reason, so only the strongest of them speaks. */
const ALIKE = [
  ['wording_score', 'added_wording_score'],
  ['old_value_age_seconds', 'old_value_stood_seconds'],
  ['change_kind', 'changes_replacing', 'changes_removing'],
  ['change_key', 'change_place', 'property_reverted_ratio'],
  ['place_earlier_edits', 'place_reverted_ratio'],
  ['new_words_known', 'old_words_known', 'words_known_gain', 'unknown_words_added', 'new_term_repeats'],
  ['value_distance', 'value_words_kept'],
  ['user_earlier_edits', 'user_age_seconds', 'user_edits_before_session'],
  ['item_reverted_ratio', 'item_recent_reverted_ratio', 'seconds_since_revert'],
  ['has_bad_word', 'has_banned_word', 'rude_words_added'],
];
const TOPICS = new Map(ALIKE.flatMap((names) => names.map((name) => [name, names[0]])));

/** Adds up a number per column into one per feature, largest first. */
function byFeature(
  columns: Encoder[],
  amountOf: (column: number) => number,
): [feature: string, amount: number][] {
  const sums = new Map<string, number>();
  for (const [column, { feature }] of columns.entries())
    sums.set(feature, (sums.get(feature) ?? 0) + amountOf(column));
  return [...sums].sort(([, a], [, b]) => b - a);
}

/** Each feature's share in what the model learned, largest first. */
export function importanceOf({ encoders, model }: StoredModel): Record<string, number> {
  const shares = importance(model);
  return Object.fromEntries(byFeature(encodersByColumn(encoders), (column) => shares[column]));
}

export function meaningOf(feature: string): string {
  if (isWording(feature)) return WORDINGS[feature].meaning;
  return featureNamed(feature)?.meaning ?? `The column ${feature.replace(/^extra:/, '')} of --extra-features`;
}

type Value = number | string | null | undefined;

const isMissing = (value: Value): value is null | undefined =>
  value === null || value === undefined || Number.isNaN(value);

/** For a feature that has no words of its own: its meaning and its value. */
function plainly(name: string, value: Value): string {
  const type = featureNamed(name)?.type;
  // Patrollers do not know the word "tail".
  const meaning = meaningOf(name).replace(/(?:comment )?tail/g, 'comment');
  if (isMissing(value)) return `${meaning}: ${type === 'string' ? 'none' : 'unknown'}`;
  if (typeof value === 'string') return `${meaning}: ${value}`;
  if (type === 'boolean') return `${meaning}: ${value ? 'yes' : 'no'}`;
  return `${meaning}: ${formatNumber(value, name.endsWith('_ratio') ? 'percent' : 'number')}`;
}

function inWords(name: string, value: Value, subject: Subject | undefined): string | undefined {
  if (isMissing(value)) return undefined;
  if (isWording(name)) return (value as number) >= LEAST_WORDING ? WORDINGS[name].reason : undefined;
  if (isExtra(name)) return plainly(name, value);
  const feature = featureNamed(name);
  return feature?.type === 'string'
    ? feature.says?.(value as string, subject)
    : feature?.says?.(value as number, subject);
}

/** For each row, what raised its score most, in words. Ids are left for the reader's names to replace. */
export function reasonsFor(model: StoredModel, frame: Frame, matrix: Matrix): string[][] {
  const moved = contributions(model.model, prepared(model, matrix));
  const columns = encodersByColumn(model.encoders);
  return Array.from({ length: matrix.rows }, (_, row) => {
    const cellOf = (name: string): Value =>
      isWording(name)
        ? matrix.columns[columns.findIndex(({ feature }) => feature === name)][row]
        : frame[name]?.[row];
    const raised = byFeature(columns, (column) => moved[column][row]).filter(
      ([, amount], _, [[, most]]) => amount > 0 && amount >= LEAST_SHARE * most,
    );
    const subject = subjectAt(frame, row);
    const said = new Map<string, string>();
    for (const [name] of raised) {
      const [topic, words] = [TOPICS.get(name) ?? name, inWords(name, cellOf(name), subject)];
      if (words && !said.has(topic)) said.set(topic, words);
    }
    return said.size > 0
      ? [...said.values()].slice(0, REASONS)
      : raised.slice(0, 1).map(([name]) => plainly(name, cellOf(name)));
  });
}
