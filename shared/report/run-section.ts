import { totalOf } from '../base/sums.ts';
import { countOf, formatBytes } from '../base/wording.ts';
import { card, facts, grid } from './blocks.ts';
import { chart, type Timeline } from './charts.ts';
import { cutNote } from './cuts.ts';
import type { Content } from './html.ts';
import { shortened } from './numbers.ts';
import { table } from './table.ts';

interface TaskTiming {
  stage: string;
  worker: string;
  start: number;
  end: number;
}

/** In a stage: `{ inputs: run.inputs, options: run.options, history: await run.history() }`. */
export interface RunFacts {
  inputs: { location: string; size: number }[];
  options: object;
  history: {
    stages: { name: string; tasks: number; workers: number; seconds: number; taskSeconds: number }[];
    tasks: TaskTiming[];
    warnings: string[];
  };
}

const LANES = 24;
const TASKS_DRAWN_APART = 300;
const INPUTS_LISTED = 8;

/** A lane per worker. In a large run workers share lanes, and tasks that nearly touch become one span. */
function timelineOf(tasks: TaskTiming[]): Timeline {
  const seconds = tasks.reduce((latest, { end }) => Math.max(latest, end), 0);
  const closedGap = tasks.length > TASKS_DRAWN_APART ? seconds / 50 : -Infinity;
  const lanes = new Map<string, number>();
  const latest: Timeline['spans'] = [];
  const spans: Timeline['spans'] = [];
  for (const { stage, worker, start, end } of tasks.toSorted((a, b) => a.start - b.start)) {
    const lane = lanes.get(worker) ?? lanes.size % LANES;
    lanes.set(worker, lane);
    const span = latest[lane];
    if (span?.stage === stage && start - span.end <= closedGap) {
      span.end = Math.max(span.end, shortened(end));
      span.tasks++;
    } else {
      latest[lane] = { lane, stage, start: shortened(start), end: shortened(end), tasks: 1 };
      spans.push(latest[lane]);
    }
  }
  return { kind: 'timeline', spans };
}

function inputsCard(inputs: RunFacts['inputs']): Content {
  const bytes = totalOf(inputs, 'size');
  const listed = cutNote(INPUTS_LISTED, { total: inputs.length, kept: 'first files', rest: 'summary.json' });
  return card(
    { title: 'Inputs', caption: `${countOf(inputs.length, 'file')}, ${formatBytes(bytes)}. ${listed}` },
    facts(inputs.slice(0, INPUTS_LISTED).map(({ location, size }) => [formatBytes(size), location])),
  );
}

function optionsCard(options: object): Content {
  const given = Object.entries(options).filter(([, value]) => value !== undefined && value !== false);
  return card(
    { title: 'Options' },
    facts(
      given.map(([name, value]) => [
        `--${name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`,
        value === true ? 'on' : [value].flat().join(', '),
      ]),
    ),
  );
}

export function runSection({ inputs, options, history }: RunFacts): Content {
  const stages = table({
    rows: history.stages.filter(({ tasks }) => tasks > 0),
    columns: [
      { label: 'Stage', cell: (stage) => stage.name },
      { label: 'Tasks', cell: (stage) => stage.tasks },
      { label: 'Workers', cell: (stage) => stage.workers },
      { label: 'Took', cell: (stage) => stage.seconds, format: 'seconds' },
      { label: 'Task time', cell: (stage) => stage.taskSeconds, format: 'seconds' },
    ],
  });
  const caption = `${countOf(history.tasks.length, 'task')} before this report, in rows by worker.`;
  return [
    grid(chart({ title: 'Timeline', caption }, timelineOf(history.tasks)), card({ title: 'Stages' }, stages)),
    grid(inputsCard(inputs), optionsCard(options)),
  ];
}
