#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import { version } from '../package.json';
import { COMMAND_NAMES, commandNamed, JOB_NAMES, jobNamed } from '../runtime/catalogue.ts';
import { isUsersFault, RunError } from '../shared/base/errors.ts';
import { printable } from '../shared/base/wording.ts';
import { jobCommand } from './job-command.ts';

const program = new Command('winnower')
  .description("Sifts the big public dumps, on this machine's cores or on Lambdas.")
  .version(version)
  .option('--debug', 'show the stack trace of an error')
  .configureHelp({ showGlobalOptions: true })
  .exitOverride();

/** Loads the command that was asked for, or all of them when help or a suggestion is needed. */
async function addCommands(asked: string): Promise<void> {
  const all = [...JOB_NAMES, ...COMMAND_NAMES];
  for (const name of all.includes(asked) ? [asked] : all) {
    const command = JOB_NAMES.includes(name) ? jobCommand(await jobNamed(name)) : await commandNamed(name);
    program.addCommand(command.copyInheritedSettings(program));
  }
}

/** Tells the user what went wrong, and returns the exit status. */
function explain(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  const { message, stack = message } = error instanceof Error ? error : new Error(String(error));
  const foreseen = isUsersFault(error) || error instanceof RunError;
  if (program.opts().debug) console.error(stack.split('\n').map(printable).join('\n'));
  else console.error(`winnower: ${printable(message)}${foreseen ? '' : ' (--debug shows where)'}`);
  return isUsersFault(error) ? 2 : 1;
}

// `winnower … | head` closes the pipe once it has seen enough.
process.stdout.on('error', (error: NodeJS.ErrnoException) =>
  process.exit(error.code === 'EPIPE' ? 0 : explain(error)),
);
// Progress that nobody reads any more is no reason to end a run.
process.stderr.on('error', () => {});
process.on('uncaughtException', (error) => process.exit(explain(error)));

try {
  await addCommands(process.argv[2]);
  await program.parseAsync();
} catch (error) {
  process.exitCode = explain(error);
}
