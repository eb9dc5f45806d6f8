import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { cached } from './measure.ts';

/** The commit of the latest release. */
export const RELEASE = '6eba874';

/** The release's `winnower`, built once from this repository's history. */
export async function releasedCommand(): Promise<string[]> {
  const script = 'mkdir -p "$1" && git archive "$0" | tar -x -C "$1" && cd "$1" && npm ci >&2';
  const folder = await cached(`release-${RELEASE}`, (path) =>
    execFileSync('sh', ['-c', script, RELEASE, path], { stdio: 'inherit' }),
  );
  return [process.execPath, join(folder, 'dist/winnower.js')];
}
