import { Command } from 'commander';
import type { Database } from '../../functions/links/neo4j-load.ts';
import { FORMAT_VERSION } from '../../functions/links/options.ts';
import { UsageError } from '../../shared/base/errors.ts';
import { countOf, formatCount } from '../../shared/base/wording.ts';
import { SUMMARY_FILE } from '../../shared/engine/outputs/folder.ts';
import type { Summary } from '../../shared/engine/outputs/summary.ts';
import { absolute, locate } from '../../shared/storage/locations.ts';
import { loadJson } from '../../shared/storage/storage.ts';

const PROGRESS_EVERY_MS = 5000;

async function checkRun(folder: string): Promise<void> {
  const summary = await loadJson<Partial<Summary>>(locate(folder, SUMMARY_FILE));
  if (summary?.job !== 'links') {
    throw new UsageError(
      `${folder} holds no finished run of winnower links. Name the folder that was its --out.`,
    );
  }
  if (summary.formatVersion !== FORMAT_VERSION) {
    throw new UsageError(`${folder} was written by another release of Winnower. Run winnower links again.`);
  }
}

export const command = new Command('load-neo4j')
  .description('Load the graph of a finished links run into a running Neo4j')
  .argument('<run>', 'the folder or s3:// URL that the run wrote')
  .option('--url <bolt://…>', 'of the database', 'bolt://localhost:7687')
  .option('--user <name>', 'who logs in', process.env.NEO4J_USERNAME ?? 'neo4j')
  .option('--password <text>', 'prefer NEO4J_PASSWORD, which other users of the machine cannot see')
  .option('--database <name>', "the user's home database unless told")
  .action(async (run: string, { password = process.env.NEO4J_PASSWORD, ...database }: Database) => {
    const folder = absolute(run);
    await checkRun(folder);
    const { loadNeo4j } = await import('../../functions/links/neo4j-load.ts');
    let lastHeard = Date.now();
    const { pages, links } = await loadNeo4j(folder, { ...database, password }, (table, soFar) => {
      if (Date.now() - lastHeard < PROGRESS_EVERY_MS) return;
      lastHeard = Date.now();
      console.error(`${table}: ${countOf(soFar, 'row')}`);
    });
    console.log(
      `Loaded ${countOf(pages.rows, 'page')} (${formatCount(pages.created)} new) and ` +
        `${countOf(links.rows, 'relationship')} (${formatCount(links.created)} new).`,
    );
  });
