// What `import … from 'winnower'` gives. Each name here is a promise to users, and is in `docs/library.md`.

export { InputError, RunError, UsageError } from '../shared/base/errors.ts';
export { hashString } from '../shared/base/random.ts';
export type { Partition } from '../shared/codecs/codec.ts';
export { exchange, joined } from '../shared/engine/api/exchange.ts';
export { defineJob, type Job, type Outcome, oneTask, type Stage } from '../shared/engine/api/job.ts';
export { fileOption } from '../shared/engine/api/options.ts';
export { byPage } from '../shared/engine/api/pages.ts';
export { saveOutput } from '../shared/engine/api/shards.ts';
export { slices } from '../shared/engine/api/slices.ts';
export { smallValues } from '../shared/engine/api/small-values.ts';
export { csv } from '../shared/engine/api/sources/csv.ts';
export { lines } from '../shared/engine/api/sources/lines.ts';
export { mediawiki } from '../shared/engine/api/sources/mediawiki.ts';
export { reportStage, stage } from '../shared/engine/api/stage.ts';
export { TableWriter, table } from '../shared/engine/api/table.ts';
export { planPartitions } from '../shared/engine/schedule/partitions.ts';
export {
  type Delivery,
  type Exchanged,
  ExchangeWriter,
  groupBuckets,
  planDeliveries,
  readDelivery,
} from '../shared/engine/shuffle/buckets.ts';
export { readLines } from '../shared/formats/lines.ts';
export { layout } from '../shared/formats/rows.ts';
export type { Change } from '../shared/formats/wikibase/change.ts';
export { html } from '../shared/report/html.ts';
export { diffEntities, type Edit, type EntityEdit, loadModel, type Model } from './model.ts';
export { type RunRequest, type RunResult, run } from './run.ts';
export * as z from './schema.ts';
