import { execFile } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { parse } from 'csv-parse/sync';
import { parquetReadObjects } from 'hyparquet';
import { runLocally } from '../../shared/engine/local/runner.ts';
import { scratch } from './files.ts';

export const COMMAND = resolve('dist/winnower.js');

/** Runs the built command. */
export function winnower(args, options = {}) {
  return new Promise((done) => {
    execFile(
      process.execPath,
      [COMMAND, ...args],
      { maxBuffer: 1 << 28, ...options },
      (error, stdout, stderr) => done({ status: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
    );
  });
}

/** Runs a job from its source, in this thread. For several workers, use the command. */
export async function runJob(job, inputs, options = {}, out = scratch()) {
  const summary = await runLocally(job, {
    inputs: [inputs].flat(),
    options: { ...options, workers: 1 },
    out,
  });
  return { out, summary };
}

/** The rows of a table folder, in the order of its parts. */
export async function readTable(out, table) {
  const parts = [];
  for (const name of readdirSync(join(out, table)).sort()) {
    const bytes = readFileSync(join(out, table, name));
    if (name.endsWith('.csv')) parts.push(parse(bytes, { columns: true }));
    else parts.push(await parquetReadObjects({ file: new Uint8Array(bytes).buffer }));
  }
  return parts.flat();
}
