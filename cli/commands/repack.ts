import { Command } from 'commander';
import { InputError, UsageError } from '../../shared/base/errors.ts';
import { countOf, printable } from '../../shared/base/wording.ts';
import { DAMAGE_ADVICE } from '../../shared/codecs/damage.ts';
import { isRepacked, repack } from '../../shared/codecs/repack.ts';
import { findInputs } from '../../shared/storage/inputs.ts';
import { absolute, locate } from '../../shared/storage/locations.ts';
import type { FileInfo } from '../../shared/storage/store.ts';
import { ProgressDisplay } from '../progress.ts';

/** Files keep their paths below the folder that holds them all, and so their order and their format's ending. */
function targetsOf(inputs: FileInfo[], out: string): string[] {
  const paths = inputs.map(({ location }) =>
    (/^https?:/.test(location) ? location.replace(/[?#].*/, '') : location).split(/[/\\]+/),
  );
  const differs = (name: string, i: number): boolean =>
    paths.some((path) => path[i] !== name || i === path.length - 1);
  const shared = paths[0].findIndex(differs);
  const targets = paths.map((path) =>
    locate(
      out,
      `${path
        .slice(shared)
        .join('/')
        .replace(/\.(7z|xz|gz|bz2)$/i, '')}.gz`,
    ),
  );

  const taken = new Set(inputs.map(({ location }) => location));
  for (const [i, target] of targets.entries()) {
    if (taken.has(target)) {
      throw new UsageError(
        `${inputs[i].location} would be written to ${target}, which is an input or another's result. Repack it to another --out.`,
      );
    }
    taken.add(target);
  }
  return targets;
}

async function repackAll(inputs: FileInfo[], out: string): Promise<void> {
  const targets = targetsOf(inputs, out);
  const done: boolean[] = [];
  for (const [i, input] of inputs.entries()) done.push(await isRepacked(input, targets[i]));

  const display = new ProgressDisplay();
  const bytes = inputs.reduce((sum, { size }) => sum + size, 0);
  let before = 0;
  const show = (tasksDone: number, read = 0): void =>
    display.show({ stage: 'repack', tasks: inputs.length, tasksDone, bytes, bytesDone: before + read });
  try {
    for (const [i, input] of inputs.entries()) {
      if (!done[i]) await repack(input, targets[i], (read) => show(i, read));
      before += input.size;
      show(i + 1);
    }
  } catch (error) {
    // A repacked file would hide what was skipped from every later run, so this command has no --skip-bad.
    if (error instanceof InputError)
      error.message = error.message.replace(DAMAGE_ADVICE, 'Fetch the file again.');
    throw error;
  } finally {
    display.stop();
  }
}

export const command = new Command('repack')
  .description('Rewrite inputs that cannot be cut (7z, xz, single gzip, UTF-16) as gzip files that can')
  .argument('<input...>', 'files, folders, globs, s3:// or http(s):// URLs')
  .requiredOption('--out <folder>', 'write to this folder or s3:// prefix')
  .action(async (patterns: string[], { out }: { out: string }) => {
    const inputs = await findInputs(patterns);
    await repackAll(inputs, absolute(out));
    console.log(`Repacked ${countOf(inputs.length, 'file')}. Give ${printable(out)} to a job as its input.`);
  });
