import type { Run } from '../../../shared/engine/api/job.ts';
import { readSiteInfo } from '../../../shared/formats/mediawiki/site-info.ts';

export const WIKIDATA = 'https://www.wikidata.org';

/** The origin of the wiki that the dump came from. A dump that does not say is taken for Wikidata's. */
export async function wikiOf({ inputs }: Run): Promise<string> {
  const base = inputs.length > 0 ? (await readSiteInfo(inputs[0])).base : null;
  const origin =
    base !== null && /^https?:/.test(base) && URL.canParse(base) ? new URL(base).origin : WIKIDATA;
  return origin.endsWith('//www.wikidata.org') ? WIKIDATA : origin;
}

export const diffUrl = (wiki: string, revisionId: number): string => `${wiki}/w/index.php?diff=${revisionId}`;

/** This special page finds an entity in whichever namespace the wiki keeps it. */
export const entityUrl = (wiki: string, id: string): string => `${wiki}/wiki/Special:EntityPage/${id}`;

export const editorUrl = (wiki: string, editor: string): string =>
  `${wiki}/wiki/Special:Contributions/${encodeURIComponent(editor)}`;
