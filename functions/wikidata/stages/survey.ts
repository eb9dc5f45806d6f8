import { oneTask, type Run, type Stage } from '../../../shared/engine/api/job.ts';
import type { Membership } from '../inputs/user-groups.ts';
import { sliceStarts } from '../linking/slices.ts';
import type { Options } from '../options.ts';
import { extract } from './extract.ts';

interface Survey {
  sliceStarts: number[];
  /** `null` without `--users`. */
  memberships: Membership[] | null;
  hasSideRows: boolean;
}

/** Gathers what every later task must know, so that it is stored once and not in each of them. */
export const survey: Stage<Options, null, Survey> = {
  name: 'survey',
  plan: oneTask,

  async work(_task, run) {
    const receipts = await run.receipts(extract);
    const samples = receipts.flatMap(({ times = [] }) => times);
    const earliest = receipts.reduce(
      (time, receipt) => Math.min(time, receipt.earliest ?? time),
      Number.MAX_SAFE_INTEGER,
    );
    const hasUsers = run.files('users').length > 0;
    return {
      sliceStarts: sliceStarts(run, samples, earliest),
      memberships: hasUsers ? receipts.flatMap(({ memberships = [] }) => memberships) : null,
      hasSideRows: receipts.some(({ byId }) => byId?.stretches.length),
    };
  },
};

export async function surveyed(run: Run): Promise<Survey> {
  return (await run.receipts(survey))[0];
}
