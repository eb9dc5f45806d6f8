import { UsageError } from '../../../shared/base/errors.ts';
import type { Run } from '../../../shared/engine/api/job.ts';
import { asksApi } from '../../../shared/names/options.ts';
import type { Options } from '../options.ts';
import { WIKIDATA, wikiOf } from '../queue/wiki.ts';

/** A dump may come from anyone, so it does not decide which server is called. */
export async function apiOf(run: Run<Options>): Promise<URL | undefined> {
  if (!asksApi(run.options)) return undefined;
  if (run.options.api) return new URL(run.options.api);
  const wiki = await wikiOf(run);
  if (wiki === WIKIDATA) return new URL('/w/api.php', wiki);
  throw new UsageError(
    `--names api: the dump is not of Wikidata. Name its wiki's API, such as --api ${wiki}/w/api.php.`,
  );
}
