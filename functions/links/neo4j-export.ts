import type { TaskRun } from '../../shared/engine/api/job.ts';
import { partPath, TableWriter } from '../../shared/engine/api/table.ts';
import { endOf } from './lives.ts';
import { NEO4J_FOLDER, NEO4J_TABLES, type Neo4jPart, storedTitle } from './neo4j.ts';
import type { Similarity } from './similarity.ts';

/** A task's part of the CSV files for Neo4j. */
export class Neo4jWriter {
  private readonly pages: TableWriter;
  private readonly links: TableWriter;
  private readonly largestGroup = { pages: 0, links: 0 };

  constructor(private readonly run: TaskRun) {
    const asCsv: TaskRun = { ...run, options: { ...run.options, format: 'csv' } };
    this.pages = new TableWriter(asCsv, `${NEO4J_FOLDER}/pages`, NEO4J_TABLES.pages.columns);
    this.links = new TableWriter(asCsv, `${NEO4J_FOLDER}/links`, NEO4J_TABLES.links.columns);
  }

  addPage(title: string): void {
    this.pages.add([storedTitle(title)]);
    this.largestGroup.pages = 1;
  }

  addPair(source: string, target: string, rows: Similarity[]): void {
    const [from, to] = [storedTitle(source), storedTitle(target)];
    for (const row of rows) this.links.add([from, to, row.from, endOf(row), row.value]);
    this.largestGroup.links = Math.max(this.largestGroup.links, rows.length);
  }

  drain(): Promise<void> {
    return this.links.drain();
  }

  /** Returns the parts that have rows. */
  async close(): Promise<Neo4jPart[]> {
    await this.pages.close();
    await this.links.close();
    return (['pages', 'links'] as const)
      .map((table) => ({
        table,
        path: partPath(this.run, table, 'csv'),
        largestGroup: this.largestGroup[table],
      }))
      .filter(({ largestGroup }) => largestGroup > 0);
  }
}
