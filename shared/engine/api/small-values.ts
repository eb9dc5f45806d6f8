import type { Channel, Run } from './contract.ts';
import type { Target } from './stage.ts';

/** A little JSON that any later task may load whole. */
export interface SmallValues<Value> extends Target<{ add(value: Value): void }> {
  /** In the order of the tasks that added them. */
  load(run: Run): Promise<Value[]>;
}

export function smallValues<Value>(name: string): SmallValues<Value> {
  const channel: Channel<Value[], Value[]> = { name, gather: (sent) => sent.flatMap((own) => own ?? []) };
  return {
    asTarget: [channel],
    load: async (run) => (await run.sent(channel)).flat(),
    async open(run) {
      const values: Value[] = [];
      const add = (value: Value): void => void values.push(value);
      return { writer: { add }, close: async () => run.send(channel, values) };
    },
  };
}
