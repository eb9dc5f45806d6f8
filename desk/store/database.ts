import { rmSync, statfsSync } from 'node:fs';
import { dirname } from 'node:path';
import sqlite, { type JSValue, type Statement } from 'node-sqlite3-wasm';
import { InputError, RunError } from '../../shared/base/errors.ts';
import { APPLICATION_ID, MIGRATIONS } from './schema.ts';

export type Bound = JSValue | readonly (number | string)[];

const STATEMENTS_KEPT = 100;
const NEARLY_FULL_BYTES = 1 << 20;

/** The disk refused. What was being written is not in the database, and all before it is. */
export class DiskError extends RunError {}

export const now = (): number => Date.now() / 1000;

/** A desk's SQLite file. Whoever opens it must hold the lock of its folder. */
export class Database {
  private readonly connection: sqlite.Database;
  private readonly statements = new Map<string, Statement>();

  constructor(readonly file: string) {
    // The library locks a file by making this folder, which a killed process leaves behind.
    rmSync(`${file}.lock`, { recursive: true, force: true });
    this.connection = this.explained(() => new sqlite.Database(file));
    try {
      this.explained(() => this.prepareFile());
    } catch (error) {
      this.close();
      throw error;
    }
  }

  private prepareFile(): void {
    // With that kind of lock SQLite would take the journal of a killed process for one in use, and not roll it
    // back. A write-ahead log is recovered regardless, and needs no shared memory if the lock is kept.
    this.connection.exec('PRAGMA locking_mode = EXCLUSIVE');
    const [version, application] = ['user_version', 'application_id'].map(
      (name) => this.value<number>(`PRAGMA ${name}`) ?? 0,
    );
    const refuse = (cause: string): InputError =>
      new InputError(`${this.file} ${cause}`, { file: this.file });
    if (application !== APPLICATION_ID && this.value('SELECT 1 FROM sqlite_schema'))
      throw refuse("is another program's database. Name another folder with --desk.");
    if (version > MIGRATIONS.length)
      throw refuse(
        `is from a later release of Winnower: it has version ${version}, and this one reads up to ${MIGRATIONS.length}. Upgrade to use it.`,
      );
    this.connection.exec(
      'PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL; PRAGMA cache_size = -32000; PRAGMA journal_size_limit = 16000000',
    );
    if (version === MIGRATIONS.length) return;
    this.transaction(() => {
      for (const migration of MIGRATIONS.slice(version)) this.connection.exec(migration);
      this.connection.exec(
        `PRAGMA user_version = ${MIGRATIONS.length}; PRAGMA application_id = ${APPLICATION_ID}`,
      );
    });
  }

  private explained<Result>(work: () => Result): Result {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof sqlite.SQLite3Error)) throw error;
      const { file } = this;
      if (/not a database|malformed/.test(error.message))
        throw new InputError(
          `${file} is damaged (${error.message}). Restore it from a copy, or name another folder with --desk.`,
          { file },
        );
      if (!/disk|open|readonly/.test(error.message)) throw error;
      // The library reports every failed write alike.
      const { bavail, bsize } = statfsSync(dirname(file));
      throw new DiskError(
        bavail * bsize < NEARLY_FULL_BYTES
          ? `The disk that holds ${file} is full. Free some space: all that was saved is safe.`
          : `Cannot write ${file} (${error.message}). Check the disk's space, quota and permissions: all that was saved is safe.`,
      );
    }
  }

  private forget(sql: string): void {
    try {
      this.statements.get(sql)?.finalize();
    } catch {
      // Finalizing repeats the statement's last error, which its caller has had.
    }
    this.statements.delete(sql);
  }

  /** Runs a statement to its end, and returns its rows. An array among the values is bound as JSON. */
  all<Row>(sql: string, ...values: Bound[]): Row[] {
    return this.explained(() => {
      const statement = this.statements.get(sql) ?? this.connection.prepare(sql);
      this.statements.delete(sql);
      this.statements.set(sql, statement);
      if (this.statements.size > STATEMENTS_KEPT) this.forget(this.statements.keys().next().value ?? '');
      try {
        return statement.all(
          values.map((value) => (Array.isArray(value) ? JSON.stringify(value) : (value as JSValue))),
        ) as Row[];
      } catch (error) {
        this.forget(sql);
        throw error;
      }
    });
  }

  run(sql: string, ...values: Bound[]): void {
    this.all(sql, ...values);
  }

  /** The first column of each row. */
  column<Value>(sql: string, ...values: Bound[]): Value[] {
    return this.all<Record<string, Value>>(sql, ...values).map((row) => Object.values(row)[0]);
  }

  value<Value>(sql: string, ...values: Bound[]): Value | undefined {
    return this.column<Value>(sql, ...values)[0];
  }

  /** All of the work or none, also through a kill. A power cut may take the last few back. */
  transaction<Result>(work: () => Result): Result {
    this.run('BEGIN');
    try {
      const result = work();
      this.run('COMMIT');
      return result;
    } finally {
      if (this.connection.inTransaction) this.run('ROLLBACK');
    }
  }

  /** A transaction that is on the disk when this returns. For what cannot be fetched again. */
  durably<Result>(work: () => Result): Result {
    this.connection.exec('PRAGMA synchronous = FULL');
    try {
      return this.transaction(work);
    } finally {
      this.connection.exec('PRAGMA synchronous = NORMAL');
    }
  }

  setting<Value>(name: string): Value | undefined {
    const json = this.value<string>('SELECT json FROM settings WHERE name = ?', name);
    return json === undefined ? undefined : JSON.parse(json);
  }

  set(name: string, value: unknown): void {
    this.run('REPLACE INTO settings VALUES (?, ?)', name, JSON.stringify(value));
  }

  close(): void {
    for (const sql of this.statements.keys()) this.forget(sql);
    this.connection.close();
  }
}
