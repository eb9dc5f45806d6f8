import { card, type Heading, keyFigures } from './blocks.ts';
import { embedData, type Html, html } from './html.ts';
import { formatNumber } from './numbers.ts';

export interface ScoredRows extends Heading {
  scores: ArrayLike<number>;
  /** 1 for a row that should be caught, else 0. */
  labels: ArrayLike<number>;
  /** How many rows each stands for, if they are a sample. */
  weights?: ArrayLike<number>;
  /** Where the slider starts. */
  threshold: number;
  /** In the plural, such as "edits" and "vandal edits". */
  nouns: { rows: string; positives: string };
}

/** What is flagged from a score upwards. */
type Step = [threshold: number, flagged: number, caught: number];

export interface SliderData {
  /** By rising threshold, so the first flags every row. */
  steps: Step[];
  nouns: ScoredRows['nouns'];
}

const STEPS = 200;
const MOST_DECIMALS = 15;

/** The number with the fewest decimals, from three, that is above `low` and not above `high`. */
function between(low: number, high: number): number {
  for (let decimals = 3; decimals <= MOST_DECIMALS; decimals++) {
    const rounded = Number(high.toFixed(decimals));
    const down = rounded > high ? Number((rounded - 10 ** -decimals).toFixed(decimals)) : rounded;
    if (down > low) return down;
  }
  return high;
}

/** A threshold with as few digits as flag the same of these scores. Show it in the format `threshold`. */
export function shortThreshold(threshold: number, scores: ArrayLike<number>): number {
  let below = -Infinity;
  for (let i = 0; i < scores.length; i++) if (scores[i] < threshold) below = Math.max(below, scores[i]);
  return between(below, threshold);
}

/** Stops wherever another 0.5 % of the rows or of the positives is flagged, and at the starting threshold. */
function stepsOf({ scores, labels, weights, threshold }: ScoredRows): Step[] {
  const order = Uint32Array.from(scores, (_, i) => i).sort((a, b) => scores[b] - scores[a]);
  const total = order.reduce((sum, row) => sum + (weights?.[row] ?? 1), 0);
  const positives = order.reduce((sum, row) => sum + labels[row] * (weights?.[row] ?? 1), 0);
  const steps: Step[] = scores[order[0]] < threshold ? [[between(scores[order[0]], threshold), 0, 0]] : [];
  let flagged = 0;
  let caught = 0;
  order.forEach((row, place) => {
    flagged += weights?.[row] ?? 1;
    caught += labels[row] * (weights?.[row] ?? 1);
    const next = place + 1 < order.length ? scores[order[place + 1]] : -Infinity;
    if (next === scores[row]) return;
    const [, lastFlagged, lastCaught] = steps.at(-1) ?? [0, 0, 0];
    const far = flagged - lastFlagged >= total / STEPS || caught - lastCaught > positives / STEPS;
    if (scores[row] >= threshold && next < threshold) steps.push([between(next, threshold), flagged, caught]);
    else if (far || next === -Infinity) steps.push([between(next, scores[row]), flagged, caught]);
  });
  return steps.reverse();
}

export function renderStep({ steps, nouns }: SliderData, index: number): Html {
  const [, total, positives] = steps[0];
  const [threshold, flagged, caught] = steps[index];
  const count = (value: number): string => formatNumber(Math.round(value));
  return keyFigures([
    { label: 'Threshold', value: threshold, format: 'threshold', note: 'this score or more is flagged' },
    {
      label: 'Caught',
      value: caught / positives,
      format: 'percent',
      note: `${count(caught)} of ${count(positives)} ${nouns.positives}`,
    },
    {
      label: 'To review',
      value: flagged / total,
      format: 'percent',
      note: `${count(flagged)} of ${count(total)} ${nouns.rows}`,
    },
    {
      label: 'Precision',
      value: caught / flagged,
      format: 'percent',
      note: `${count(flagged - caught)} flagged in vain`,
    },
  ]);
}

/** A card with a slider that shows what a threshold catches and how much it leaves to review. */
export function thresholdSlider(rows: ScoredRows): Html {
  if (rows.scores.length === 0) return card(rows, html`<p class="empty">No ${rows.nouns.rows} to show.</p>`);
  const data: SliderData = { steps: stepsOf(rows), nouns: rows.nouns };
  const given = shortThreshold(rows.threshold, rows.scores);
  const start = data.steps.findIndex(([threshold]) => threshold >= given);
  return card(
    rows,
    html`<div class="slider" data-widget="slider">
      <input type="range" aria-label="Threshold" autocomplete="off" max="${data.steps.length - 1}" value="${start}">
      <div class="ends note"><span>Catch more</span><span>Review less</span></div>
      <div aria-live="polite">${renderStep(data, start)}</div>${embedData('slider', data)}</div>`,
  );
}
