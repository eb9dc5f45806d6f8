// Adds a dump to a ledger in a folder as if that were on S3, and prints what it asked of it.

import { wikidata } from '../../functions/wikidata/job.ts';
import { runLocally } from '../../shared/engine/local/runner.ts';
import { storage } from '../../shared/storage/storage.ts';

export interface Traffic {
  bytesRead: number;
  reads: number;
  writes: number;
}

const BUCKET = 's3://ledger';
const [dump, folder, out] = process.argv.slice(2);
const traffic: Traffic = { bytesRead: 0, reads: 0, writes: 0 };
const disk = { ...storage };

/** S3 charges a listing as a write. */
function counted(location: string, kind: 'reads' | 'writes', bytes = 0): string {
  if (!location.startsWith(BUCKET)) return location;
  traffic[kind]++;
  traffic.bytesRead += bytes;
  return folder + location.slice(BUCKET.length);
}

storage.stat = (location) => disk.stat(counted(location, 'reads'));
storage.load = (location) => disk.load(counted(location, 'reads'));
storage.read = (range) =>
  disk.read({ ...range, location: counted(range.location, 'reads', range.end - range.start) });
storage.list = (location, wanted) => disk.list(counted(location, 'writes'), wanted);
storage.entries = (location, prefix, wanted) => disk.entries(counted(location, 'writes'), prefix, wanted);
storage.create = (location) => disk.create(counted(location, 'writes'));
storage.createOnce = (location, contents) => disk.createOnce(counted(location, 'writes'), contents);

await runLocally(wikidata, {
  inputs: [dump],
  out,
  options: { ledger: BUCKET, model: 'starter', workers: 1 },
});
console.log(JSON.stringify(traffic));
