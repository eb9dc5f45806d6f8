// The layout of the export and the Cypher that loads it, shared by `load.cypher` and `winnower load-neo4j`.
// No title is ever part of a statement: titles reach Neo4j as cells or parameters.
import type { Column } from '../../shared/formats/tables/table.ts';
import { FORMAT_VERSION } from './options.ts';

export const NEO4J_FOLDER = 'neo4j';
export const ROWS_PER_TRANSACTION = 5000;

/** `LOAD CSV` takes a backslash for an escape. MediaWiki allows no "%5C" in a title, so this can be undone. */
export const storedTitle = (title: string): string =>
  title.includes('\\') ? title.replaceAll('\\', '%5C') : title;

/** Undoes `storedTitle`, and the apostrophe that keeps a spreadsheet from running a cell as a formula. */
const titleIn = (cell: string): string =>
  `replace(CASE WHEN ${cell} =~ "'+[-=+@].*" THEN substring(${cell}, 1) ELSE ${cell} END, '%5C', '\\\\')`;

export const NEO4J_SCHEMA =
  'CREATE CONSTRAINT page_title IF NOT EXISTS FOR (page:Page) REQUIRE page.title IS UNIQUE';

export type Neo4jTable = 'pages' | 'links';

/** One CSV file, below the `neo4j` folder. */
export interface Neo4jPart {
  table: Neo4jTable;
  path: string;
  /** The most rows that one call of the table's subquery gets. */
  largestGroup: number;
}

/** `load` takes every `row` of text cells, ends in a subquery, and changes nothing that is already right. */
export const NEO4J_TABLES: Record<Neo4jTable, { columns: Column[]; load: string }> = {
  pages: {
    columns: [
      { name: 'title', type: 'string' },
      { name: 'page_id', type: 'int' },
      { name: 'outside', type: 'boolean' },
    ],
    // A page that one run has loaded from its input is not made an outside one by another.
    load: `CALL (row) {
  MERGE (page:Page {title: ${titleIn('row.title')}})
  WITH page, toInteger(row.page_id) AS id, coalesce(row.outside = 'true', false) AS outside
  WHERE page.outside IS NULL OR (NOT outside AND (page.outside OR coalesce(page.page_id, 0) <> coalesce(id, 0)))
  SET page.page_id = id, page.outside = outside
}`,
  },
  links: {
    columns: [
      { name: 'source', type: 'string' },
      { name: 'target', type: 'string' },
      { name: 'ts_from', type: 'timestamp' },
      { name: 'ts_to', type: 'timestamp' },
      { name: 'similarity', type: 'float' },
    ],
    // Two pages can have thousands of relationships, all of which a MERGE of each row would walk. So the rows of
    // a pair are compared with its relationships once, and replace them if they differ.
    load: `WITH row.source AS from, row.target AS to,
  collect([datetime(row.ts_from), datetime(row.ts_to), toFloat(row.similarity)]) AS wanted
CALL (from, to, wanted) {
  MATCH (source:Page {title: ${titleIn('from')}})
  MATCH (target:Page {title: ${titleIn('to')}})
  WITH source, target,
    COLLECT { MATCH (source)-[link:Is_Linked_To]->(target) RETURN link ORDER BY link.ts_from } AS found
  WHERE [link IN found | [link.ts_from, coalesce(link.ts_to, ''), coalesce(link.similarity, '')]]
    <> [edge IN wanted | [value IN edge | coalesce(value, '')]]
  FOREACH (link IN found | DELETE link)
  FOREACH (edge IN wanted |
    CREATE (source)-[:Is_Linked_To {ts_from: edge[0], ts_to: edge[1], similarity: edge[2]}]->(target))
}`,
  },
};

/** The text of `load.cypher`. */
export function loadScript(parts: Neo4jPart[]): string {
  const loads = ['pages', 'links']
    .flatMap((name) => parts.filter(({ table }) => table === name))
    .map(
      ({ table, path, largestGroup }) => `LOAD CSV WITH HEADERS FROM 'file:///${path}' AS row
${NEO4J_TABLES[table].load} IN TRANSACTIONS OF ${Math.ceil(ROWS_PER_TRANSACTION / largestGroup)} ROWS`,
    );
  const header = `// Winnower's link graph, format ${FORMAT_VERSION}, for Neo4j 5.26. Loading it again changes nothing.
// Copy the folders pages and links into Neo4j's import folder, then run: cypher-shell -f load.cypher`;
  return `${header}\n\n${[NEO4J_SCHEMA, ...loads].map((statement) => `${statement};\n`).join('\n')}`;
}
