import { countOf, formatCount } from '../base/wording.ts';
import type { Comparison } from '../learn/comparison.ts';
import type { Interval } from '../learn/intervals.ts';
import type { Cell } from './cells.ts';
import { formatNumber } from './numbers.ts';
import type { Section } from './page.ts';
import { table } from './table.ts';

export function withInterval(value: number, interval: Interval): Cell {
  return [
    value,
    { text: interval.map((bound) => formatNumber(bound, 'decimal')).join(' to '), style: 'note' },
  ];
}

function verdictOn([low, high]: Interval): string {
  if (low > 0) return 'This model is better';
  return high < 0 ? 'The other system is better' : 'Too close to tell';
}

export function comparisonSection({
  rows,
  vandalism,
  isSampled,
  model,
  other,
  difference,
}: Comparison): Section {
  const measures = [
    { label: 'ROC-AUC', key: 'rocAuc', interval: difference.rocAucInterval },
    { label: 'PR-AUC', key: 'prAuc', interval: difference.prAucInterval },
  ] as const;
  return {
    title: 'Comparison',
    intro: `This model and the scores of --compare, on the ${countOf(rows, 'test edit')} that have both, ${formatCount(vandalism)} of them vandalism. The 95 % intervals come from drawing whole sessions again.${isSampled ? ' All figures are estimated from a sample.' : ''}`,
    body: table<(typeof measures)[number]>({
      rows: measures,
      columns: [
        { label: 'Measure', cell: ({ label }) => label },
        { label: 'This model', format: 'decimal', cell: ({ key }) => model[key] },
        { label: 'The other system', format: 'decimal', cell: ({ key }) => other[key] },
        {
          label: 'Difference',
          format: 'decimal',
          cell: ({ key, interval }) => withInterval(difference[key], interval),
        },
        { label: 'So', cell: ({ interval }) => verdictOn(interval) },
      ],
    }),
  };
}
