// `--out -` as a filter: results go out while the input comes in, and nothing of its size touches the disk.
import { InputError } from '../shared/base/errors.ts';
import { printable } from '../shared/base/wording.ts';
import { ByteWindow, wholeFile } from '../shared/codecs/window.ts';
import type { Flow, Job } from '../shared/engine/api/job.ts';
import type { CommonOptions } from '../shared/engine/api/options.ts';
import { TextBuffer } from '../shared/formats/text-buffer.ts';
import { absolute, isUrl } from '../shared/storage/locations.ts';
import { storage } from '../shared/storage/storage.ts';
import { printBriefly } from './outcome.ts';
import type { StandardInput } from './standard-input.ts';

/** Output is held until there is this much, as C's streams do it. A short input that fails thus writes nothing. */
const HELD_BYTES = 64 << 10;

/** Undefined if the input or the options need the job's stages. */
async function open(
  job: Job,
  input: string,
  options: CommonOptions,
  standard?: StandardInput,
): Promise<{ flow: Flow; window: ByteWindow } | undefined> {
  const head = await storage.stat(absolute(input));
  if (!head) return undefined;
  const { codec } = await wholeFile(head);
  // Only the stages find their way past damaged compression.
  if (options.skipBad && codec !== 'plain') return undefined;
  if (standard && codec !== 'plain') await standard.copyRest();
  const file = (await storage.stat(head.location)) ?? head;
  const flow = await job.oneFile?.flowOf?.(file, options);
  if (!flow) return undefined;
  return {
    flow,
    window: standard && codec === 'plain' ? standard.window() : new ByteWindow(await wholeFile(file)),
  };
}

/** False if it has written nothing, and leaves the work to the job's stages. */
export async function pipe(
  job: Job,
  input: string,
  options: CommonOptions,
  standard?: StandardInput,
): Promise<boolean> {
  if ((options.workers ?? 1) > 1 || options.verify || isUrl(input)) return false;
  const started = performance.now();
  const renamed = (message: string): string => standard?.renamed(message) ?? message;
  const skip = (error: InputError): void => {
    if (!options.skipBad) throw error;
    console.error(`skipped: ${printable(renamed(error.message))}`);
  };
  const opened = await open(job, input, options, standard).catch((error) => {
    // The stages may read it, as they do an archive, or else they say what is wrong with it.
    if (!(error instanceof InputError)) throw error;
  });
  if (!opened) return false;

  const warnings = new Set<string>();
  const held = new TextBuffer();
  // A write that fails ends the process: see main.ts.
  const flush = (): Promise<unknown> => new Promise((done) => process.stdout.write(held.take(), done));
  const drain = async (): Promise<void> => {
    if (held.length >= HELD_BYTES) await flush();
  };
  const { flow, window } = opened;
  try {
    const counts = await flow(
      window,
      { skip, warn: (message) => warnings.add(renamed(message)) },
      { add: held.add, drain },
    );
    await flush();
    printBriefly(job, { counts, warnings: [...warnings], seconds: (performance.now() - started) / 1000 });
    return true;
  } finally {
    await window.close();
  }
}
