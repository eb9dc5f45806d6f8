import type { RunFacts } from '../../report/run-section.ts';
import { fill } from '../../storage/storage.ts';
import type { TaskRun } from './contract.ts';

/** Writes a whole shard and returns its location, for the receipt. `loadShard` reads it. */
export async function saveShard(run: TaskRun, name: string, contents: Uint8Array | string): Promise<string> {
  const sink = await run.createShard(name);
  await fill(sink, contents);
  return sink.location;
}

export async function saveOutput(run: TaskRun, path: string, contents: Uint8Array | string): Promise<void> {
  await fill(await run.createOutput(path), contents);
}

/** Writes `report.html`, which `render` makes with what the engine knows of the run. */
export async function saveReport(run: TaskRun, render: (facts: RunFacts) => string): Promise<void> {
  const facts = { inputs: run.inputs, options: run.options, history: await run.history() };
  await saveOutput(run, 'report.html', render(facts));
}
