import { pipeline } from 'node:stream';
import { CsvError, parse } from 'csv-parse';
import { auth, type Driver, Neo4jError, driver as openDriver, type Session } from 'neo4j-driver-lite';
import { collect } from '../../shared/base/concurrency.ts';
import { InputError, RunError, UsageError } from '../../shared/base/errors.ts';
import { byText } from '../../shared/base/sorted.ts';
import { locate } from '../../shared/storage/locations.ts';
import { storage } from '../../shared/storage/storage.ts';
import type { FileInfo } from '../../shared/storage/store.ts';
import { NEO4J_FOLDER, NEO4J_SCHEMA, NEO4J_TABLES, type Neo4jTable, ROWS_PER_TRANSACTION } from './neo4j.ts';

export interface Database {
  url: string;
  user: string;
  /** Without one, no credentials are sent. */
  password?: string;
  database?: string;
}

/** For each table, the rows read and the nodes or relationships that it wrote. */
export type Loaded = Record<Neo4jTable, { rows: number; created: number }>;

type OnRows = (table: Neo4jTable, soFar: number) => void;
type Row = Record<string, string | null>;

async function partsOf(folder: string, table: Neo4jTable): Promise<FileInfo[]> {
  const location = locate(folder, `${NEO4J_FOLDER}/${table}`);
  const parts = (await collect(storage.list(location))).filter((file) =>
    /part-\d+\.csv$/.test(file.location),
  );
  if (parts.length === 0) throw new UsageError(`${location} has no CSV files. Run winnower links again.`);
  return parts.sort((a, b) => byText(a.location, b.location));
}

/** A file's rows as `LOAD CSV` would give them, a transaction's worth at a time. A pair of pages is never split. */
async function* batchesOf({ location, size }: FileInfo): AsyncGenerator<Row[]> {
  const rows = parse({ columns: true });
  // A failure on either side ends the loop below with its error.
  pipeline(storage.read({ location, start: 0, end: size }), rows, () => {});
  let batch: Row[] = [];
  try {
    for await (const cells of rows) {
      const row: Row = Object.fromEntries(Object.keys(cells).map((name) => [name, cells[name] || null]));
      const last = batch.at(-1);
      const samePair = row.source && row.source === last?.source && row.target === last.target;
      if (batch.length >= ROWS_PER_TRANSACTION && !samePair) {
        yield batch;
        batch = [];
      }
      batch.push(row);
    }
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    throw new InputError(`${location}: ${error.message}. Run winnower links again.`, { file: location });
  }
  yield batch;
}

function connect({ url, user, password }: Database): Driver {
  const address = URL.canParse(url) ? new URL(url) : undefined;
  if (!address?.host || !/^(bolt|neo4j)(\+s|\+ssc)?:$/.test(address.protocol) || address.username) {
    throw new UsageError(
      '--url: expected an address such as bolt://localhost:7687, with no user name in it.',
    );
  }
  const token = password === undefined ? { scheme: 'none', credentials: '' } : auth.basic(user, password);
  return openDriver(url, token, { telemetryDisabled: true });
}

function explained(error: unknown, { url }: Database): unknown {
  if (!(error instanceof Neo4jError)) return error;
  if (error.code === 'Neo.ClientError.Security.Unauthorized') {
    return new UsageError(`Neo4j at ${url} refused the login. Check --user, and set NEO4J_PASSWORD.`);
  }
  if (error.code === 'ServiceUnavailable' || error.code === 'SessionExpired') {
    return new RunError(`Neo4j does not answer at ${url}. Start it or check --url, then load again.`);
  }
  return new RunError(`Neo4j at ${url} failed: ${error.message}`);
}

async function loadTable(
  session: Session,
  table: Neo4jTable,
  parts: FileInfo[],
  onRows: OnRows,
): Promise<Loaded[Neo4jTable]> {
  const statement = `UNWIND $rows AS row ${NEO4J_TABLES[table].load}`;
  const loaded = { rows: 0, created: 0 };
  for (const part of parts) {
    for await (const rows of batchesOf(part)) {
      const { summary } = await session.executeWrite((transaction) => transaction.run(statement, { rows }));
      const { nodesCreated, relationshipsCreated } = summary.counters.updates();
      loaded.rows += rows.length;
      loaded.created += nodesCreated + relationshipsCreated;
      onRows(table, loaded.rows);
    }
  }
  return loaded;
}

/** Loads the export of a finished run into a running database. */
export async function loadNeo4j(folder: string, database: Database, onRows: OnRows): Promise<Loaded> {
  const parts = { pages: await partsOf(folder, 'pages'), links: await partsOf(folder, 'links') };
  const driver = connect(database);
  const session = driver.session({ database: database.database });
  try {
    await session.run(NEO4J_SCHEMA);
    return {
      pages: await loadTable(session, 'pages', parts.pages, onRows),
      links: await loadTable(session, 'links', parts.links, onRows),
    };
  } catch (error) {
    throw explained(error, database);
  } finally {
    await session.close();
    await driver.close();
  }
}
