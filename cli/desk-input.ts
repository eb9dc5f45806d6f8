import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { commandNamed } from '../runtime/catalogue.ts';
import { isDeskFolder, TRAINING_FILES } from '../runtime/desk-folder.ts';
import { UsageError } from '../shared/base/errors.ts';

interface Request {
  inputs: string[];
  options: Record<string, unknown>;
}

/** A patrol desk's folder stands for the files that it exports: its edits, their labels and the scores it gave. */
export async function withDeskOpened(job: string, { inputs, options }: Request): Promise<Request> {
  const desk = inputs.find(isDeskFolder);
  if (desk === undefined) return { inputs, options };
  if (inputs.length > 1)
    throw new UsageError(
      `${desk} is a patrol desk, which is read alone. To mix it with other inputs, write its files with winnower patrol --export.`,
    );
  await (await commandNamed('patrol')).parseAsync(['--desk', desk, '--export'], { from: 'user' });
  const { dump, lines, truth, reviewed, compare } = Object.fromEntries(
    Object.entries(TRAINING_FILES).map(([name, file]) => [name, join(desk, file)]),
  );
  const ownJob = existsSync(dump) ? 'wikidata' : 'edits';
  if (job !== ownJob) throw new UsageError(`The desk in ${desk} is for winnower ${ownJob}.`);
  return job === 'edits'
    ? { inputs: [lines], options: { compare, ...(!options.crossValidate && { split: 'time' }), ...options } }
    : {
        inputs: [dump],
        options: { truth, reviewed, compare, ...(!options.model && { live: true }), ...options },
      };
}
