// `--verify`: a stage before the job's own, which holds each input to its published checksum.
import { InputError, UsageError } from '../../base/errors.ts';
import { countOf } from '../../base/wording.ts';
import { type Checksum, findChecksums, hasChecksum } from '../../storage/dumps/checksums.ts';
import type { Inputs } from '../../storage/inputs.ts';
import { parentOf } from '../../storage/locations.ts';
import type { Job, Stage } from '../api/job.ts';

export const VERIFY_STAGE = 'verify-sums';

export interface Verification {
  /** By location. */
  checksums: Record<string, Checksum>;
  warnings: string[];
}

export async function planVerification({ files, lists }: Inputs): Promise<Verification> {
  const checksums = await findChecksums(files, lists.map(parentOf));
  const without = files.filter(({ location }) => !checksums[location]);
  if (without.length === 0) return { checksums, warnings: [] };
  const [{ location }] = without;
  if (without.length === files.length) {
    throw new UsageError(
      `--verify finds no checksum for ${location}. Put the dump's SHA256SUMS, dumpstatus.json or …-md5sums.txt beside it.`,
    );
  }
  return {
    checksums,
    warnings: [`--verify found no checksum for ${countOf(without.length, 'file')}, such as ${location}.`],
  };
}

/** The job as a run with these checksums does it. */
export function withVerification(job: Job, { checksums }: Partial<Verification>): Job {
  if (!checksums) return job;
  const verify: Stage<unknown, number, null> = {
    name: VERIFY_STAGE,
    plan: async ({ inputs }) => inputs.flatMap(({ location }, i) => (checksums[location] ? [i] : [])),
    async work(index, { inputs }) {
      const file = inputs[index];
      const checksum = checksums[file.location];
      if (await hasChecksum(file, checksum)) return null;
      const message = `${file.location} does not have the checksum that ${checksum.list} gives it. Fetch it again.`;
      throw new InputError(message, { file: file.location });
    },
  };
  return { ...job, stages: [verify, ...job.stages] as Job['stages'] };
}
