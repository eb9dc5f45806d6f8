// Runs jobs on the LocalStack that `stack-server.ts` deploys. WINNOWER_STACK_JOBS=rdf,links deploys only those.
import { randomUUID } from 'node:crypto';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { describe, expect, inject } from 'vitest';
import { followUpload } from '../../runtime/cloud/runs.ts';
import { findStack } from '../../runtime/cloud/stack.ts';
import { downloadResults, findLocalFiles, uploadFiles } from '../../runtime/cloud/transfer.ts';
import { fromFailure } from '../../shared/base/errors.ts';
import { save } from '../../shared/storage/storage.ts';
import { scratch } from './files.ts';
import { readTable, runJob } from './runs.ts';
import { expectCallsGranted } from './stack-grants.ts';

/** A suite that needs the job of this name on the stack. Outside CI it is skipped when that is not deployed. */
export function describeOnStack(job, suite) {
  const name = `${job} on the stack`;
  if (inject('stack')?.jobs.includes(job) || process.env.CI) describe(name, suite);
  else describe.skip(`${name} (skipped: it is not deployed)`, () => {});
}

/** Puts an object into the inbox. */
export async function upload(key, contents) {
  await save(`s3://${(await findStack()).inbox}/${key}`, contents);
}

/**
 * Waits for the run that an upload started, holds its calls against its grants, and downloads its results.
 * Throws the error of a run that fails.
 */
export async function resultsOf(key) {
  const run = await followUpload(await findStack(), key);
  await expectCallsGranted();
  if (run.failure) throw fromFailure(run.failure);
  const out = scratch();
  await downloadResults(run.out, out);
  return { out, summary: JSON.parse(readFileSync(join(out, 'summary.json'), 'utf8')), run };
}

/**
 * As `runJob`, on the stack. One input with no options is uploaded under `<job>/`.
 * Otherwise the inputs and the files of file options go under `files/`, followed by a manifest.
 */
export async function runOnStack(job, inputs, options = {}) {
  const request = { inputs: [inputs].flat(), options };
  const local = await findLocalFiles(job, request);
  const plain = local.inputs.length === 1 && Object.keys(options).length === 0;
  const key = `${job.name}/${randomUUID()}/${plain ? basename(local.inputs[0].location) : 'test.run.json'}`;
  if (plain) await upload(key, readFileSync(local.inputs[0].location));
  else await upload(key, JSON.stringify(await uploadFiles(await findStack(), request, local)));
  return resultsOf(key);
}

/** Each table as its rows and each folder of other parts as its lines, sorted; any other file as its bytes. */
async function contentsOf(out, except) {
  const contents = {};
  for (const path of readdirSync(out, { recursive: true }).sort()) {
    const passed = ['.winnower', 'summary.json', 'report.html', ...except];
    if (passed.some((name) => `${path}/`.startsWith(`${name}/`)) || statSync(join(out, path)).isDirectory())
      continue;
    const folder = dirname(path);
    const text = () => readFileSync(join(out, path), 'latin1');
    if (!basename(path).startsWith('part-')) contents[path] = text();
    else if (/\.(csv|parquet)$/.test(path))
      contents[folder] ??= (await readTable(out, folder)).map(rowAsText);
    else contents[folder] = (contents[folder] ?? []).concat(text().split('\n').filter(Boolean));
  }
  for (const rows of Object.values(contents)) if (Array.isArray(rows)) rows.sort();
  return contents;
}

const rowAsText = (row) =>
  JSON.stringify(row, (_, value) => (typeof value === 'bigint' ? `${value}` : value));

/**
 * Expects two runs to have the same counts, metrics and outputs, however those are cut into parts.
 * `except` lists files and folders that may differ, such as those that name an input's location.
 */
export async function expectSameResults(actual, expected, except = []) {
  expect(actual.summary.counts).toEqual(expected.summary.counts);
  expect(actual.summary.metrics).toEqual(JSON.parse(JSON.stringify(expected.summary.metrics)));
  expect(statSync(join(actual.out, 'report.html')).size).toBeGreaterThan(0);
  const [found, wanted] = [await contentsOf(actual.out, except), await contentsOf(expected.out, except)];
  expect(Object.keys(found)).toEqual(Object.keys(wanted));
  for (const path of Object.keys(wanted)) expect(found[path], path).toEqual(wanted[path]);
}

/** Runs a job on the stack and here, expects the same results, and returns the stack's `{ out, summary }`. */
export async function expectSameOnStack(job, inputs, options = {}, except = []) {
  const [there, here] = await Promise.all([runOnStack(job, inputs, options), runJob(job, inputs, options)]);
  await expectSameResults(there, here, except);
  return there;
}
