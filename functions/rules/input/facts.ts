// The source of all facts: the inputs, the validation file and the test file, in whichever form each has.
import { basename, dirname } from 'node:path';
import { readHead } from '../../../shared/codecs/window.ts';
import { files } from '../../../shared/engine/api/sources/files.ts';
import { quadsIn } from '../../../shared/engine/api/sources/rdf.ts';
import type { Source } from '../../../shared/engine/api/stage.ts';
import { canCut, describeRdf } from '../../../shared/formats/rdf/read.ts';
import type { RdfSource } from '../../../shared/formats/rdf/source.ts';
import { readCsv } from '../../../shared/formats/tables/csv-reader.ts';
import type { FileInfo } from '../../../shared/storage/store.ts';
import { type CsvSource, describeCsv, readParquet, tellRow } from './tables.ts';
import { describeTsv, type OnFact, readTsv, type TsvSource } from './tsv.ts';

/** They are read in this order. The last two are options. */
export const SPLITS = ['train', 'valid', 'test'] as const;

const HEAD_BYTES = 32 << 10;
/** What a run leaves beside its statements. */
const NOT_FACTS = ['summary.json', 'report.html', 'skipped.jsonl'];

type Form = RdfSource | TsvSource | CsvSource;
type Each = (onFact: OnFact) => Promise<void>;

/** The parts of one table were one graph, so they share their blank nodes. */
function blankScopes(all: FileInfo[]): number[] {
  const firsts = new Map<string, number>();
  return all.map(({ location }, i) => {
    const graph = /^part-\d+\./.test(basename(location)) ? dirname(location) : location;
    if (!firsts.has(graph)) firsts.set(graph, i);
    return firsts.get(graph) as number;
  });
}

async function formOf(file: FileInfo, blankScope: number): Promise<Form> {
  const head = await readHead(file, HEAD_BYTES);
  const lines = head
    .toString()
    .split(/[\r\n]+/)
    .slice(0, head.length < HEAD_BYTES ? undefined : -1);
  return describeTsv(lines) ?? (await describeCsv(file, lines[0] ?? '')) ?? describeRdf(file, blankScope);
}

const textFiles = (scopeOf: (file: FileInfo) => number = () => 0) =>
  files<Form, Each>({
    describe: (file) => formOf(file, scopeOf(file)),
    canCut: (form) => form.syntax === 'TSV' || form.syntax === 'CSV' || canCut(form),
    read: (window, form, run) => (onFact) => {
      if (form.syntax === 'TSV') return run.follow(readTsv(window, form, onFact, run.skip));
      if (form.syntax === 'CSV')
        return run.follow(readCsv(window, form, run, (row) => tellRow(row, form, onFact)));
      return quadsIn(
        window,
        form,
        run,
      )((quads) => {
        for (const { subject, predicate, object } of quads) onFact(subject, predicate, object);
      });
    },
  });

type TextTask = Awaited<ReturnType<ReturnType<typeof textFiles>['plan']>>[number];
/** `isConverted` marks a JSON dump, and a part of an rdf run whose folder was named. */
type Origin = { split: number; isConverted: boolean };
type Task = Origin & (TextTask | { parquet: FileInfo });

export const facts: Source<Origin & { each: Each }, unknown, Task> = {
  async plan(run) {
    const named = SPLITS.map((split) => (split === 'train' ? run.inputs : run.files(split)));
    const runs = new Set(
      named
        .flat()
        .flatMap(({ location }) => (basename(location) === 'summary.json' ? dirname(location) : [])),
    );
    const isOfRun = ({ location }: FileInfo): boolean => runs.has(dirname(dirname(location)));
    const bySplit = named.map((all) =>
      all.filter(({ location }) => !(runs.has(dirname(location)) && NOT_FACTS.includes(basename(location)))),
    );
    const scopes = blankScopes(bySplit.flat());
    const scopeOf = new Map(bySplit.flat().map((file, i) => [file, scopes[i]]));
    const isParquet = ({ location }: FileInfo): boolean => /\.parquet$/i.test(location);
    const tasks: Task[] = [];
    for (const [split, all] of bySplit.entries()) {
      const inputs = all.filter((file) => !isParquet(file));
      for (const task of await textFiles((file) => scopeOf.get(file) ?? 0).plan({ ...run, inputs }))
        tasks.push({
          ...task,
          split,
          isConverted: task.header.syntax === 'Wikibase JSON' || isOfRun(task.partition.file),
        });
      for (const parquet of all.filter(isParquet))
        tasks.push({ parquet, split, isConverted: isOfRun(parquet) });
    }
    const inColumns = tasks.flatMap((task) =>
      'header' in task && task.header.syntax === 'TSV' ? task.header : [],
    );
    const othersDotted = inColumns.some(({ dotted, loneDottedLine }) => dotted && !loneDottedLine);
    for (const form of inColumns) if (form.loneDottedLine) form.dotted = othersDotted;
    return tasks;
  },
  read: (task, run) => ({
    split: task.split,
    isConverted: task.isConverted,
    each:
      'parquet' in task
        ? (onFact) => run.follow(readParquet(task.parquet, onFact, run.skip))
        : textFiles().read(task, run),
  }),
};
