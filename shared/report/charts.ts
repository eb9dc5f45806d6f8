import { card, type Heading } from './blocks.ts';
import { embedData, type Html, html } from './html.ts';
import { type NumberFormat, shortened } from './numbers.ts';

export interface Axis {
  label: string;
  /** `date` and `time` make it an axis of milliseconds since 1970. */
  format?: NumberFormat;
  domain?: [number, number];
  log?: boolean;
}

/** A missing y leaves a gap in the line. */
export type Point = [x: number, y: number | null];

export interface Lines {
  kind: 'lines';
  x: Axis;
  y: Axis;
  series: { name: string; points: Point[]; dashed?: boolean }[];
  /** Draws y = x, which is chance on a ROC curve and truth on a calibration curve. */
  diagonal?: boolean;
}

export interface Bar {
  label: string;
  value: number;
  /** Bars of one label stand together, coloured by group. */
  group?: string;
  interval?: [low: number, high: number];
}

/** Horizontal bars, in the order given. */
export interface Bars {
  kind: 'bars';
  x: Axis;
  bars: Bar[];
}

export interface Timeline {
  kind: 'timeline';
  /** `start` and `end` are seconds. */
  spans: { lane: number; stage: string; start: number; end: number; tasks: number }[];
}

export type Chart = Lines | Bars | Timeline;

// Finer than the pixels of a card.
const RESOLUTION = 400;

function extentOf(values: number[]): number {
  const known = values.filter(Number.isFinite);
  return known.reduce((a, b) => Math.max(a, b), -Infinity) - known.reduce((a, b) => Math.min(a, b), Infinity);
}

/** Leaves out points that would be drawn on top of the one before: a ROC curve has one for every row. */
function thinned({ x, y }: Lines, points: Point[]): Point[] {
  if (points.length <= RESOLUTION) return points;
  const places = [x, y].map(({ log }, axis) =>
    points.map((point) => (log ? Math.log(point[axis] ?? Number.NaN) : (point[axis] ?? Number.NaN))),
  );
  const steps = places.map((values) => extentOf(values) / RESOLUTION);
  let kept = 0;
  return points.filter((_, i) => {
    const hidden = places.every((values, axis) => Math.abs(values[i] - values[kept]) <= steps[axis]);
    if (hidden && i > 0 && i < points.length - 1) return false;
    kept = i;
    return true;
  });
}

function compact(spec: Chart): Chart {
  if (spec.kind !== 'lines') return spec;
  const series = spec.series.map((line) => ({
    ...line,
    points: thinned(spec, line.points).map(([x, y]): Point => [shortened(x), y === null ? y : shortened(y)]),
  }));
  return { ...spec, series };
}

/** A card with a chart, which the browser draws to fit. */
export function chart(heading: Heading, spec: Chart): Html {
  return card(
    heading,
    html`<div data-widget="chart"><div class="plot"></div>${embedData('charts', [compact(spec)])}</div>`,
  );
}

/** A card with a list, and the chart of what is picked from it. */
export function chartPicker(heading: Heading, choices: { name: string; chart: Chart }[]): Html {
  if (choices.length === 0) return card(heading, html`<p class="empty">Nothing to draw.</p>`);
  const options = choices.map(({ name }) => html`<option>${name.trim() || '(no name)'}</option>`);
  const charts = choices.map((choice) => compact(choice.chart));
  return card(
    heading,
    html`<div data-widget="chart"><div class="controls"><select aria-label="${heading.title}" autocomplete="off">${options}</select></div>
      <div class="plot"></div>${embedData('charts', charts)}</div>`,
  );
}
