import { UsageError } from '../../base/errors.ts';
import { formatBytes } from '../../base/wording.ts';
import type { Partition } from '../../codecs/codec.ts';
import { codecNamed } from '../../codecs/codecs.ts';

/** Refuses a partition that a Lambda would not finish in its 15 minutes. `largest` is in decoded bytes. */
export function refuseOversized({ file, codec, start, end }: Partition, largest: number): void {
  const { cuttable, expansion } = codecNamed(codec);
  const decoded = (end - start) * expansion;
  if (decoded <= largest) return;
  const excess = `about ${formatBytes(decoded)} to read, where one Lambda is given ${formatBytes(largest)}`;
  throw new UsageError(
    cuttable
      ? `A task of ${file.location} has ${excess}. Pass a smaller --partition-size or, if the job ` +
          'cannot cut this format, run it with --out instead of --cloud.'
      : `${file.location} cannot be cut, and has ${excess}. ` +
          'Rewrite it as parts with `winnower repack`, and run on those.',
  );
}
