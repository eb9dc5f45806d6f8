import type { Run } from '../contract.ts';
import { flowOf, type Source } from '../stage.ts';

export { shareOf } from '../../schedule/partitions.ts';

/** Tasks of the job's own making, as JSON. Each is its own input. */
export function tasks<Task, Options = unknown>(
  plan: (run: Run<Options>) => Task[] | Promise<Task[]>,
): Source<Task, Options, { own: Task }> {
  return { plan: async (run) => (await plan(run)).map((own) => ({ own })), read: ({ own }) => own };
}

type OneOf<Sources> = {
  [Kind in keyof Sources]: {
    kind: Kind;
    input: Sources[Kind] extends Source<infer Input, never> ? Input : never;
  };
}[keyof Sources];

/** The tasks of several sources in one stage, each with the `kind` under which its source is listed. */
export function oneOf<Sources extends Record<string, Source<unknown, never>>>(
  sources: Sources,
): Source<OneOf<Sources>, unknown, { kind: string }> {
  return {
    asSource: flowOf(Object.values(sources)),
    async plan(run: Run<never>) {
      const all: { kind: string }[] = [];
      for (const [kind, source] of Object.entries(sources)) {
        for (const task of await source.plan(run)) all.push({ ...task, kind });
      }
      return all;
    },
    read: (task, run) =>
      ({ kind: task.kind, input: sources[task.kind].read(task, run as never) }) as OneOf<Sources>,
  };
}
