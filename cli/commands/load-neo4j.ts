import { Command } from 'commander';
import type { Database } from '../../functions/links/neo4j-load.ts';
import { countOf, formatCount } from '../../shared/base/wording.ts';

const PROGRESS_EVERY_MS = 5000;

export const command = new Command('load-neo4j')
  .description('Load the graph of a finished links run into a running Neo4j')
  .argument('<run>', 'the folder or s3:// URL that the run wrote')
  .option('--url <bolt://…>', 'of the database', 'bolt://localhost:7687')
  .option('--user <name>', 'who logs in', process.env.NEO4J_USERNAME ?? 'neo4j')
  .option('--password <text>', 'prefer NEO4J_PASSWORD, which other users of the machine cannot see')
  .option('--database <name>', "the user's home database unless told")
  .action(async (run: string, { password = process.env.NEO4J_PASSWORD, ...database }: Database) => {
    const { loadNeo4j } = await import('../../functions/links/neo4j-load.ts');
    let lastHeard = Date.now();
    const { pages, links } = await loadNeo4j(run, { ...database, password }, (table, soFar) => {
      if (Date.now() - lastHeard < PROGRESS_EVERY_MS) return;
      lastHeard = Date.now();
      console.error(`${table}: ${countOf(soFar, 'row')}`);
    });
    console.log(
      `Loaded ${countOf(pages.rows, 'page')} (${formatCount(pages.created)} new) and ` +
        `${countOf(links.rows, 'relationship')} (${formatCount(links.created)} new).`,
    );
  });
