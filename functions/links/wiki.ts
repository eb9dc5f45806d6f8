import { mapRequests } from '../../shared/base/concurrency.ts';
import type { Run } from '../../shared/engine/api/job.ts';
import type { SiteInfo } from '../../shared/formats/mediawiki/site-info.ts';
import { readWikiSettings } from '../../shared/formats/wikitext/settings.ts';
import { Titles } from '../../shared/formats/wikitext/titles.ts';

/** The rules of a dump's wiki, from its header and from the `--siteinfo` files that are not of another wiki. */
export async function titlesOf(site: SiteInfo, run: Run): Promise<Titles> {
  const files = run.files('siteinfo');
  const all = await mapRequests(files, readWikiSettings);
  const own = all.filter(({ database }) => !database || !site.database || database === site.database);
  if (own.length === 0 && all.length > 0) {
    run.warn(
      `${files[0].location} describes ${all[0].database}, and is used for a dump of ${site.database}.`,
    );
  }
  return new Titles(site, Object.assign({}, ...(own.length > 0 ? own : all)));
}
