import * as z from 'zod';
import { InputError, UsageError } from '../base/errors.ts';
import { excerpt, formatBytes } from '../base/wording.ts';
import { readRange } from '../storage/storage.ts';
import type { FileInfo } from '../storage/store.ts';

/** Just under the longest string that Node can parse. */
const MAX_MODEL_BYTES = 500e6;

/** What `--model` takes for the model that comes with the package. */
export const STARTER = 'starter';

const head = z.looseObject({ job: z.string(), formatVersion: z.number() });

/** A `model.json`. All but its job and format version is for that job to check. */
export interface ModelFile {
  file: string;
  json: z.output<typeof head>;
}

export function modelError(file: string, cause: string): InputError {
  return new InputError(`${file} ${cause}`, { file });
}

/** Refuses the model of another job, or one in a format other than the job's own. */
export function checkModelKind({ file, json }: ModelFile, job: string, formatVersion: number): void {
  if (json.job !== job)
    throw modelError(file, `is a model of the job ${excerpt(json.job)}. Train one with winnower ${job}.`);
  if (json.formatVersion === formatVersion) return;
  const versions = `it has format version ${json.formatVersion}, and this one reads version ${formatVersion}`;
  throw modelError(
    file,
    json.formatVersion > formatVersion
      ? `is from a later release of Winnower: ${versions}. Upgrade to use it.`
      : `is from an earlier release of Winnower: ${versions}. Train it again.`,
  );
}

/** Reads what `--model` names. A run's folder stands for its `model.json`. */
export async function readModelFile(named: FileInfo[]): Promise<ModelFile> {
  const [found, other] =
    named.length === 1 ? named : named.filter(({ location }) => location.endsWith('model.json'));
  if (!found || other) throw new UsageError('--model: expected one model.json.');
  const { location: file, size } = found;
  if (size > MAX_MODEL_BYTES)
    throw modelError(file, `is larger than a model can be (${formatBytes(MAX_MODEL_BYTES)}).`);
  const text = new TextDecoder().decode(await readRange({ ...found, start: 0, end: size }));
  try {
    return { file, json: head.parse(JSON.parse(text)) };
  } catch {
    throw modelError(file, 'is damaged, or is no model. Name the model.json that a run wrote.');
  }
}
