import * as Plot from '@observablehq/plot';
import { countOf } from '../../base/wording.ts';
import type { Axis, Bar, Bars, Chart, Lines, Timeline } from '../charts.ts';
import { formatNumber } from '../numbers.ts';

const COLOURS = 8;
const CHARACTER_WIDTH = 7.5;
const DOTTED_POINTS = 24;
const TIP = { fill: 'var(--card)', stroke: 'var(--line)', lineWidth: 32 };

export function colourOf(series: number): string {
  return `var(--series-${series % COLOURS})`;
}

/** The names that colours tell apart. */
export function seriesOf(chart: Chart): string[] {
  if (chart.kind === 'lines') return chart.series.map(({ name }) => name);
  if (chart.kind === 'bars') return [...new Set(chart.bars.map(({ group }) => group ?? ''))];
  return [...new Set(chart.spans.map(({ stage }) => stage))];
}

function tickOf(value: number, format: Axis['format']): string {
  if (format === 'percent') return `${formatNumber(100 * value)}%`;
  if (format === 'bytes' || format === 'seconds') return formatNumber(value, format);
  return value.toLocaleString('en', { notation: 'compact', maximumSignificantDigits: 4 });
}

function scaleOf({ label, format, domain, log }: Axis): Plot.ScaleOptions {
  const scale = { label, domain, labelArrow: false, tickSize: 0, tickPadding: 8, ticks: 5 };
  if (format === 'date' || format === 'time') return { ...scale, type: 'utc' };
  const tickFormat = (value: number): string => tickOf(value, format);
  return { ...scale, type: log ? 'log' : 'linear', nice: !domain, grid: true, tickFormat };
}

function lines({ x, y, series, diagonal }: Lines, width: number): Plot.PlotOptions {
  const tips = series.flatMap(({ name, points }) =>
    points.map(([across, up]) => ({
      across,
      up,
      text: `${name}\n${x.label}: ${formatNumber(across, x.format)}\n${y.label}: ${formatNumber(up, y.format)}`,
    })),
  );
  const place = { x: 'across', y: 'up' };
  return {
    height: Math.min(340, Math.max(240, 0.66 * width)),
    marginTop: 30,
    marginLeft: 48,
    x: scaleOf(x),
    y: scaleOf(y),
    marks: [
      diagonal ? Plot.line([0, 1], { x: Number, y: Number, strokeOpacity: 0.4, strokeWidth: 1 }) : null,
      series.map(({ points, dashed }, i) => [
        Plot.line(points, {
          stroke: colourOf(i),
          strokeWidth: 2,
          strokeDasharray: dashed ? '4 5' : undefined,
        }),
        points.length <= DOTTED_POINTS && !dashed ? Plot.dot(points, { fill: colourOf(i), r: 3 }) : null,
      ]),
      Plot.dot(tips, Plot.pointer({ ...place, r: 4 })),
      Plot.tip(tips, Plot.pointer({ ...place, ...TIP, title: 'text' })),
    ],
  };
}

function bars(chart: Bars, width: number): Plot.PlotOptions {
  const { x } = chart;
  const groups = seriesOf(chart);
  const labels = [...new Set(chart.bars.map(({ label }) => label))];
  const members = labels.map((label) => chart.bars.filter((bar) => bar.label === label));
  const deepest = Math.max(...members.map(({ length }) => length));
  const thickness = 0.72 / deepest;
  // Each label has one unit of the y axis, and its bars lie around the middle of it.
  const middle = (bar: Bar): number => {
    const row = labels.indexOf(bar.label);
    return row + thickness * (members[row].indexOf(bar) - (members[row].length - 1) / 2);
  };
  const text = ({ value }: Bar): string => formatNumber(value, x.format);
  const title = (bar: Bar): string => {
    const interval = bar.interval?.map((end) => formatNumber(end, x.format)).join(' to ');
    return [bar.label, bar.group, text(bar) + (interval ? ` (${interval})` : '')].filter(Boolean).join('\n');
  };
  const base = x.domain?.[0] ?? (x.log ? 1 : 0);
  const room = Math.min(0.52 * width, CHARACTER_WIDTH * Math.max(...labels.map(({ length }) => length)) + 8);
  const known = chart.bars.filter(({ value }) => value !== null);
  const ranged = known.filter(({ interval }) => interval);
  return {
    height: 48 + labels.length * (12 + 14 * deepest),
    marginTop: 4,
    marginLeft: room + 12,
    marginRight: 56,
    x: { ...scaleOf(x), ticks: width < 420 ? 3 : 5 },
    y: { domain: [labels.length - 0.5, -0.5], axis: null },
    marks: [
      Plot.text(labels, {
        y: (_, row) => row,
        frameAnchor: 'left',
        textAnchor: 'end',
        dx: -10,
        fill: 'var(--text)',
        lineWidth: room / 13.5,
        textOverflow: 'ellipsis-middle',
      }),
      Plot.rect(known, {
        x1: Math.max(base, 0),
        x2: 'value',
        y1: (bar) => middle(bar) - 0.46 * thickness,
        y2: (bar) => middle(bar) + 0.46 * thickness,
        fill: ({ group }) => colourOf(groups.indexOf(group ?? '')),
        r: 2,
        clip: true,
      }),
      Plot.ruleY(ranged, {
        y: middle,
        x1: (bar) => bar.interval[0],
        x2: (bar) => bar.interval[1],
        stroke: 'var(--text)',
        marker: 'tick',
        clip: true,
      }),
      Plot.text(known, {
        x: (bar) => Math.max(base, 0, bar.value, bar.interval?.[1] ?? base),
        y: middle,
        text,
        textAnchor: 'start',
        dx: 6,
      }),
      Plot.tip(known, Plot.pointerY({ x: 'value', y: middle, title, ...TIP })),
    ],
  };
}

function timeline(chart: Timeline): Plot.PlotOptions {
  const stages = seriesOf(chart);
  const lanes = new Set(chart.spans.map(({ lane }) => lane)).size;
  return {
    height: 48 + Math.min(240, 32 * lanes),
    marginTop: 4,
    marginLeft: 16,
    x: { ...scaleOf({ label: 'Seconds since the start' }), zero: true },
    y: { axis: null, type: 'band', padding: 0.2 },
    marks: [
      Plot.barX(chart.spans, {
        x1: 'start',
        x2: 'end',
        y: 'lane',
        fill: ({ stage }) => colourOf(stages.indexOf(stage)),
        insetLeft: -0.25,
        insetRight: 0.75,
        title: ({ stage, tasks, start, end }) =>
          `${stage}: ${countOf(tasks, 'task')}, ${formatNumber(end - start, 'seconds')}`,
        tip: TIP,
      }),
    ],
  };
}

function optionsOf(chart: Chart, width: number): Plot.PlotOptions {
  if (chart.kind === 'lines') return lines(chart, width);
  return chart.kind === 'bars' ? bars(chart, width) : timeline(chart);
}

export function draw(chart: Chart, width: number): Element {
  const style = { fontSize: '12px', fontFamily: 'inherit', overflow: 'visible' };
  return Plot.plot({
    width,
    style,
    marginBottom: 44,
    color: { type: 'identity' },
    ...optionsOf(chart, width),
  });
}
