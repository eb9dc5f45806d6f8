import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { escapeText } from '../../../shared/formats/mediawiki/escapes.ts';
import { scratchFile } from '../../support/files.ts';
import { readTable } from '../../support/runs.ts';

/** "2001" or "2001-02-03" as a dump's timestamp. */
export const at = (date) => new Date(date).toISOString().replace('.000', '');

/** A dump from `{ title: [[date, text], …] }`. A text of `null` is deleted. A revision's id follows from its place. */
export function dumpOf(pages, firstId = 1) {
  const xml = Object.entries(pages).map(([title, revisions], page) => {
    const body = revisions.map(([date, text], i) => {
      const element = text === null ? '<text deleted="deleted" />' : `<text>${escapeText(text)}</text>`;
      return `<revision><id>${1000 * page + firstId + i}</id><timestamp>${at(date)}</timestamp>${element}</revision>\n`;
    });
    return `<page><title>${escapeText(title)}</title><id>${page + 1}</id>\n${body.join('')}</page>\n`;
  });
  return `<mediawiki>\n${xml.join('')}</mediawiki>\n`;
}

export const dumpFile = (pages, firstId = 1) => scratchFile('dump.xml', dumpOf(pages, firstId));

/** All that must not depend on how a run was cut, rows in their order. */
export async function resultsOf({ out, summary: { counts, metrics } }) {
  const tables = await Promise.all(
    ['links', 'similarity', 'neo4j/pages', 'neo4j/links'].map((name) => readTable(out, name)),
  );
  const [vectors, graph] = ['vectors.txt', 'graph.html'].map((name) => readFileSync(join(out, name), 'utf8'));
  const folder = join(out, 'snapshots');
  const snapshots = existsSync(folder)
    ? readdirSync(folder)
        .sort()
        .map((name) => readFileSync(join(folder, name), 'utf8'))
    : [];
  return { counts, metrics, snapshots, tables: tables.map((rows) => JSON.stringify(rows)), vectors, graph };
}
