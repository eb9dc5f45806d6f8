// A stage declares where its rows come from and where they go. This compiles that to a plain `Stage`.
import type * as z from 'zod';
import type { RunFacts } from '../../report/run-section.ts';
import { type Flow, type Outcome, oneTask, type Run, type Stage, type TaskRun } from './contract.ts';
import { saveReport } from './shards.ts';

/** What a stage reads: it cuts that into tasks, and opens each. */
export interface Source<Input, Options = unknown, Task extends object = object> {
  readonly asSource?: Partial<Flow>;
  plan(run: Run<Options>): Promise<Task[]>;
  read(task: Task, run: StageRun<Options>): Input;
}

/** What a stage writes: an exchange, a table or a small value. */
export interface Target<Writer> {
  readonly asTarget?: Flow['writes'];
  open(run: StageRun): Promise<Outlet<Writer>>;
}

/** A target as one task has it open. The job sees only the writer. */
export interface Outlet<Writer> {
  writer: Writer;
  buffer?: { readonly full: boolean; drain(): Promise<void> };
  close(): Promise<void>;
}

/** Writers only hold their rows, so a long loop goes through `each` or `follow`, which write them out in time. */
export interface StageRun<Options = unknown> extends TaskRun<Options> {
  /** How many tasks the stage was planned with. */
  readonly tasks: number;
  each<Item>(items: Iterable<Item>, visit: (item: Item) => void): Promise<void>;
  /** Runs a reader, such as `readLines`, to its end. */
  follow(reading: AsyncIterable<unknown>): Promise<void>;
  /** Opens a target that only some tasks write. It is closed when the task ends. */
  writer<Writer>(target: Target<Writer>): Promise<Writer>;
}

type Targets = Target<unknown> | Record<string, Target<unknown>>;
export type Writers<To> =
  To extends Target<infer Writer> ? Writer : { [Name in keyof To]: Writers<To[Name]> };

export interface Declaration<Input, To, Options> {
  /** The job's schema, which gives `run.options` its type. */
  options?: z.ZodType<Options>;
  /** Without it the stage has one task. */
  from?: Source<Input, NoInfer<Options>>;
  to?: To;
  /** Exchanges that its tasks read from beside their own rows, with `all`, `lookup` or `lowest`. */
  consults?: Source<unknown>[];
  /** Runs before any task, to refuse or warn of what would otherwise show hours later. */
  check?(run: Run<NoInfer<Options>>): Promise<unknown>;
  /** The stage has no tasks unless this holds. */
  when?(run: Run<NoInfer<Options>>): boolean | Promise<boolean>;
}

export function flowOf(sources: Pick<Source<unknown>, 'asSource'>[]): Flow {
  return {
    reads: sources.flatMap(({ asSource }) => asSource?.reads ?? []),
    writes: sources.flatMap(({ asSource }) => asSource?.writes ?? []),
    before: sources.flatMap(({ asSource }) => asSource?.before ?? []),
  };
}

const isTarget = (to: Targets): to is Target<unknown> => typeof to.open === 'function';

function stageRunOf<Options>(
  base: TaskRun<Options>,
  tasks: number,
  opened: Map<Target<unknown>, Outlet<unknown>>,
): StageRun<Options> {
  const open: Outlet<unknown>[] = [];
  const drain = async (): Promise<void> => {
    for (const { buffer } of open) await buffer?.drain();
  };
  const isFull = ({ buffer }: Outlet<unknown>): boolean => buffer?.full === true;
  const run: StageRun<Options> = {
    ...base,
    tasks,
    async each(items, visit) {
      for (const item of items) {
        visit(item);
        if (open.some(isFull)) await drain();
      }
    },
    async follow(reading) {
      for await (const _ of reading) await drain();
    },
    async writer<Writer>(target: Target<Writer>) {
      const outlet = opened.get(target) ?? (await target.open(run));
      if (!opened.has(target)) open.push(outlet);
      opened.set(target, outlet);
      return outlet.writer as Writer;
    },
  };
  return run;
}

/** What `work` returns is the task's receipt: a little JSON that later stages get from `run.receipts`. */
export function stage<Input, To extends Targets, Receipt, Options = unknown>(
  name: string,
  { from, to, consults = [], check, when }: Declaration<Input, To, Options>,
  work: (input: Input, out: Writers<To>, run: StageRun<Options>) => Promise<Receipt>,
): Stage<Options, unknown, Receipt> {
  const targets: [string, Target<unknown>][] = to && isTarget(to) ? [['', to]] : Object.entries(to ?? {});
  const flow = flowOf(from ? [from, ...consults] : consults);
  flow.writes.push(...targets.flatMap(([, target]) => target.asTarget ?? []));

  const plan = async (run: Run<Options>): Promise<object[]> => {
    await check?.(run);
    if (when && !(await when(run))) return [];
    const tasks = (await from?.plan(run)) ?? [{}];
    return tasks.map((task) => ({ ...task, tasks: tasks.length }));
  };
  return {
    name,
    flow,
    plan: from || check || when ? plan : oneTask,
    async work(task: { tasks: number } | null, base) {
      const opened = new Map<Target<unknown>, Outlet<unknown>>();
      const run = stageRunOf(base, task?.tasks ?? 1, opened);
      const writers: Record<string, unknown> = {};
      for (const [key, target] of targets) writers[key] = await run.writer(target);
      const receipt = await work(
        from?.read(task ?? {}, run) as Input,
        (writers[''] ?? writers) as Writers<To>,
        run,
      );
      for (const outlet of opened.values()) await outlet.close();
      return receipt;
    },
  };
}

export interface Report extends Outcome {
  /** Makes `report.html`, given what the engine knows of the run. */
  page(facts: RunFacts): string;
}

/** A job's last stage. */
export function reportStage<Options = unknown>(
  work: (run: StageRun<Options>) => Promise<Report>,
  consults?: Source<unknown>[],
): Stage<Options, unknown, Outcome> {
  return stage('report', { consults }, async (_input, _out, run: StageRun<Options>) => {
    const { page, ...outcome } = await work(run);
    await saveReport(run, page);
    return outcome;
  });
}
