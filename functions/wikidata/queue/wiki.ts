import type { Run } from '../../../shared/engine/api/job.ts';
import { readSiteInfo, type SiteInfo } from '../../../shared/formats/mediawiki/site-info.ts';
import { ledgerFolder } from '../ledger/location.ts';
import { loadManifest } from '../ledger/store/manifest.ts';

export const WIKIDATA = 'https://www.wikidata.org';

/** A dump that does not say is taken for Wikidata's. */
export function originOf(site: SiteInfo | null): string {
  const base = site?.base ?? null;
  const origin =
    base !== null && /^https?:/.test(base) && URL.canParse(base) ? new URL(base).origin : WIKIDATA;
  return origin.endsWith('//www.wikidata.org') ? WIKIDATA : origin;
}

/** The origin of the wiki that a run's revisions came from. */
export async function wikiOf({ inputs, options: { ledger } }: Run<{ ledger?: string }>): Promise<string> {
  if (inputs.length > 0) return originOf(await readSiteInfo(inputs[0]));
  return originOf(ledger === undefined ? null : (await loadManifest(await ledgerFolder(ledger))).site);
}

export const diffUrl = (wiki: string, revisionId: number): string => `${wiki}/w/index.php?diff=${revisionId}`;

/** This special page finds an entity in whichever namespace the wiki keeps it. */
export const entityUrl = (wiki: string, id: string): string => `${wiki}/wiki/Special:EntityPage/${id}`;

export const editorUrl = (wiki: string, editor: string): string =>
  `${wiki}/wiki/Special:Contributions/${encodeURIComponent(editor)}`;
