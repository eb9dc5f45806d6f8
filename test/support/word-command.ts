import { type ChildProcess, execFile } from 'node:child_process';
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { nodeBundle } from '../../scripts/bundle.ts';
import { scratch } from './files.ts';
import { readTable } from './runs.ts';

/** 6,000 lines, in which each of 300 words stands 20 times. */
export const WORDS = Array.from({ length: 6000 }, (_, i) => `word${i % 300}\n`).join('');
export const WORD_COUNTS = Array.from({ length: 300 }, (_, i) => `word${i} 20`).sort();

export const countsIn = async (out) =>
  (await readTable(out, 'words')).map(({ word, count }) => `${word} ${count}`).sort();

/** Every file and folder below a folder. */
export const treeOf = (folder) => readdirSync(folder, { recursive: true }).sort();

/**
 * Builds the command with the word count as its one job, and returns a function that starts it on two threads.
 * That gives a promise of how it ends, with the process as `child`. `wrapper` is a command to run it under.
 */
export async function buildWordCommand() {
  const outdir = scratch();
  const entryPoints = {
    winnower: 'cli/main.ts',
    worker: 'shared/engine/local/worker.ts',
    'job-words': 'test/shared/engine/mortal-job.ts',
  };
  await build({ ...nodeBundle(), entryPoints, splitting: true, outdir });
  writeFileSync(join(outdir, 'package.json'), '{"type":"module"}');
  return (args, env = {}, wrapper = []) => {
    const command = [...wrapper, process.execPath, join(outdir, 'winnower.js'), 'words'];
    const [program, ...rest] = [...command, '--workers', '2', '--partition-size', '4KB', ...args];
    let child: ChildProcess | undefined;
    const ended = new Promise((done) => {
      child = execFile(program, rest, { env: { ...process.env, ...env } }, (error, _stdout, stderr) =>
        done({ status: error ? (error.code ?? error.signal) : 0, stderr }),
      );
    });
    return Object.assign(ended, { child });
  };
}
