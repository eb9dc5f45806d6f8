import { totalmem } from 'node:os';
import { getHeapStatistics } from 'node:v8';
import { UsageError } from '../../../shared/base/errors.ts';
import { totalOf } from '../../../shared/base/sums.ts';
import { countOf, formatBytes } from '../../../shared/base/wording.ts';
import type { Run } from '../../../shared/engine/api/job.ts';
import type { Options } from '../options.ts';

// What a task holds at its peak, which is when the facts are indexed.
const BYTES_AT_REST = 150e6;
const BYTES_PER_FACT = 150;
const BYTES_PER_ENTITY = 150;
const BYTES_PER_NAME_BYTE = 5;
/** The most entries of a JavaScript Map. */
const MAX_ENTITIES = 2 ** 24;
/** Their graph takes at most 2 GB, and so fits one shard and the matcher's memory. */
const MAX_FACTS = 48_000_000;

/** Takes what each partition held. */
export function refuseTooLarge(
  run: Run<Options>,
  sizes: Record<'facts' | 'entities' | 'nameBytes', number>[],
): void {
  const facts = totalOf(sizes, 'facts');
  if (facts > MAX_FACTS) {
    throw new UsageError(
      `The knowledge base has ${countOf(facts, 'fact')}, past the limit of ${countOf(MAX_FACTS, 'fact')}. Leave relations out with --exclude.`,
    );
  }
  const ofLambda = Number(process.env.AWS_LAMBDA_FUNCTION_MEMORY_SIZE) * 2 ** 20;
  const ofWorker = Math.min(totalmem() / run.workers, getHeapStatistics().heap_size_limit);
  const memory = run.options.memory ?? (ofLambda || ofWorker);
  const needed =
    BYTES_AT_REST +
    BYTES_PER_FACT * facts +
    BYTES_PER_ENTITY * totalOf(sizes, 'entities') +
    BYTES_PER_NAME_BYTE * totalOf(sizes, 'nameBytes');
  if (needed <= memory) return;
  throw new UsageError(
    `A knowledge base of ${countOf(facts, 'fact')} needs about ${formatBytes(needed)} of memory in each task, and a task has ${formatBytes(memory)}. Leave relations out with --exclude, use fewer --workers, or state more --memory.`,
  );
}

export function refuseTooManyEntities(entities: number): void {
  if (entities <= MAX_ENTITIES) return;
  throw new UsageError(
    `The knowledge base is past the limit of ${countOf(MAX_ENTITIES, 'entity', 'entities')}. Leave relations out with --exclude.`,
  );
}
