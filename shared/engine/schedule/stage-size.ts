// A plan step runs in one Lambda, which holds a stage's tickets and receipts and reads each receipt.
import { UsageError } from '../../base/errors.ts';
import { countOf, formatBytes, formatCount } from '../../base/wording.ts';

/** Their receipts take about 5 of a Lambda's 15 minutes to read, at 32 at once and 20 ms each. */
const MOST_TASKS = 500_000;

/** Half of Node's longest string. Parsed, they take about 1.3 GB of a Lambda's 3,008 MB. */
const MOST_RECEIPT_BYTES = 256e6;

const ADVICE = 'Pass a larger --partition-size, or run on a part of the input at a time.';

export function refuseTooManyTasks(stage: string, tasks: number): void {
  if (tasks <= MOST_TASKS) return;
  throw new UsageError(
    `The stage ${stage} would have ${countOf(tasks, 'task')}, and may have ${formatCount(MOST_TASKS)}. ${ADVICE}`,
  );
}

export function refuseLargeReceipts(stage: string, bytes: number): void {
  if (bytes <= MOST_RECEIPT_BYTES) return;
  throw new UsageError(
    `The receipts of the stage ${stage} take ${formatBytes(bytes)}, and may take ${formatBytes(MOST_RECEIPT_BYTES)}. ${ADVICE}`,
  );
}
