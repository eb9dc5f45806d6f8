// The sample dumps as rows in memory, so that they can be measured many times over.
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Extracted } from '../../functions/wikidata/inputs/extracted.ts';
import { Extractor, type ParentText } from '../../functions/wikidata/inputs/extractor.ts';
import { inTimeOrder } from '../../functions/wikidata/linking/linked.ts';
import { linkHistory } from '../../functions/wikidata/linking/page-history.ts';
import { simulate } from '../../functions/wikidata/simulation/simulate.ts';
import { ByteWindow, wholeFile } from '../../shared/codecs/window.ts';
import { addToGroup } from '../../shared/engine/shuffle/groups.ts';
import { readDump } from '../../shared/formats/mediawiki/dump.ts';
import { findInputs } from '../../shared/storage/inputs.ts';

const SIMULATED_EDITS = 4000;
/** Not one that the demo or a test uses. */
const SIMULATION_SEED = 2718;

/** A page's revisions in time order. */
export type Page = Extracted[];

export interface Samples {
  popular: Page[];
  labelled: Page[];
  scholarly: Page[];
  /** The real samples have hardly any vandalism of a small item, or by an account. */
  simulated: Page[];
}

async function pagesIn(path: string): Promise<Page[]> {
  const [file] = await findInputs([path]);
  const window = new ByteWindow(await wholeFile(file));
  const extractor = new Extractor();
  const pages = new Map<string, Page>();
  let title = '';
  let last: ParentText | null = null;
  const reading = readDump(window, {
    onPage(page) {
      [title, last] = [page.title, null];
    },
    onRevision(revision) {
      const { id, parentId, escapedText } = revision;
      const parent = Number.isNaN(parentId) || parentId === last?.id ? last : null;
      addToGroup(pages, title, { ...extractor.read(revision, parent), title });
      last = { id, escapedText: escapedText && Buffer.from(escapedText) };
    },
    skip(error) {
      throw error;
    },
  });
  for await (const _ of reading);
  await window.close();
  return Array.from(pages.values(), (page) => page.sort(inTimeOrder));
}

/** `folder` is `wikidata/` of the sample data. */
export async function readPopular(folder: string): Promise<Page[]> {
  const pages: Page[] = [];
  for (const name of readdirSync(join(folder, 'popular')).sort())
    if (name.endsWith('.7z')) pages.push(...(await pagesIn(join(folder, 'popular', name))));
  return pages;
}

export async function simulatedPages(): Promise<Page[]> {
  const folder = mkdtempSync(join(tmpdir(), 'winnower-starter-'));
  try {
    const { inputs } = await simulate({ folder, size: SIMULATED_EDITS, seed: SIMULATION_SEED });
    return await pagesIn(inputs[0]);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export async function readSamples(folder: string): Promise<Samples> {
  return {
    popular: await readPopular(folder),
    labelled: await pagesIn(join(folder, 'labelled/reverted-edits.xml.bz2')),
    scholarly: await pagesIn(join(folder, 'history/scholarly-history.xml.bz2')),
    simulated: await simulatedPages(),
  };
}

/** The revisions that `--label reverted` marks. */
export function revertedIn(pages: Page[]): Set<number> {
  const rows = pages.flatMap(linkHistory).filter(({ fate }) => fate.rolledBack || fate.undone);
  return new Set(rows.map(({ revision }) => revision.id));
}
