import type { TaskRun } from '../../shared/engine/api/job.ts';
import type { Target, Writers } from '../../shared/engine/api/stage.ts';
import { cellTable, partPath, type TableWriter } from '../../shared/engine/api/table.ts';
import { endOf, type Interval } from './lives.ts';
import { NEO4J_FOLDER, NEO4J_TABLES, type Neo4jPart, type Neo4jTable, storedTitle } from './neo4j.ts';
import type { Options } from './options.ts';
import type { Target as LinkTarget, Pair } from './pairs.ts';
import type { Similarity } from './similarity.ts';

function csvTable(name: Neo4jTable): Target<TableWriter> {
  const table = cellTable(`${NEO4J_FOLDER}/${name}`, NEO4J_TABLES[name].columns);
  return { open: (run) => table.open({ ...run, options: { ...run.options, format: 'csv' } }) };
}

export const neo4jTables = { neo4jPages: csvTable('pages'), neo4jLinks: csvTable('links') };

/** A task's part of the CSV files for Neo4j. */
export class Neo4jWriter {
  private readonly largestGroup = { pages: 0, links: 0 };

  constructor(
    private readonly out: Writers<typeof neo4jTables>,
    private readonly options: Options,
  ) {}

  addTarget({ title, page }: LinkTarget): void {
    if (!page && !this.options.neo4jOutside) return;
    this.out.neo4jPages.add([storedTitle(title), page?.id ?? null, !page]);
    this.largestGroup.pages = 1;
  }

  /** Where nothing is compared, each life is one relationship. */
  addPair({ source, target, lives }: Pair, similarities: Similarity[]): void {
    if (!target.page && !this.options.neo4jOutside) return;
    const rows: (Interval & { value?: number })[] =
      target.page && !this.options.linksOnly ? similarities : lives;
    const [from, to] = [storedTitle(source), storedTitle(target.title)];
    for (const row of rows) this.out.neo4jLinks.add([from, to, row.from, endOf(row), row.value ?? null]);
    this.largestGroup.links = Math.max(this.largestGroup.links, rows.length);
  }

  /** Those that have rows. */
  parts(run: TaskRun): Neo4jPart[] {
    return (['pages', 'links'] as const)
      .map((table) => ({ table, path: partPath(run, table, 'csv'), largestGroup: this.largestGroup[table] }))
      .filter(({ largestGroup }) => largestGroup > 0);
  }
}
