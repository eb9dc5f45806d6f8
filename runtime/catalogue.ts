import { readdirSync } from 'node:fs';
import type { Command } from 'commander';
import { type Job, loadJob } from '../shared/engine/api/job.ts';

// The build puts each `functions/<name>/job.ts` and each `cli/commands/<name>.ts` in a file beside this one.
const FOLDER = new URL('.', import.meta.url);
const FILES = readdirSync(FOLDER).sort();

const namesOf = (kind: string): string[] =>
  FILES.filter((file) => file.startsWith(`${kind}-`)).map((file) =>
    file.slice(kind.length + 1, -'.js'.length),
  );

export const JOB_NAMES = namesOf('job');
export const COMMAND_NAMES = namesOf('command');

export function jobNamed(name: string): Promise<Job> {
  return loadJob(new URL(`job-${name}.js`, FOLDER).href, name);
}

export async function commandNamed(name: string): Promise<Command> {
  const module: { command: Command } = await import(new URL(`command-${name}.js`, FOLDER).href);
  return module.command;
}
