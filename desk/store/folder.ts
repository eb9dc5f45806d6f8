import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DESK_DATABASE } from '../../runtime/desk-folder.ts';
import { UsageError } from '../../shared/base/errors.ts';
import { lockOutputs } from '../../shared/engine/outputs/lock.ts';
import type { Site } from '../../shared/live/site.ts';
import { Database } from './database.ts';

const RUNNING = 'running.json';

/** The wiki that a desk is of. */
export interface Subject extends Site {
  /** The address of the folder with its index.php, with the last slash. */
  scripts: string | null;
}

/** Where a running desk can be reached. */
export interface Whereabouts {
  origin: string;
  token?: string;
}

export class FolderInUse extends UsageError {
  constructor(
    folder: string,
    readonly desk: Whereabouts | undefined,
  ) {
    const where = desk ? `, at ${desk.origin}` : '';
    super(`Another desk is open on ${folder}${where}. Use that one, or name another folder with --desk.`);
  }
}

function whereaboutsIn(folder: string): Whereabouts | undefined {
  try {
    return JSON.parse(readFileSync(join(folder, RUNNING), 'utf8'));
  } catch {
    return undefined;
  }
}

export interface DeskFolder {
  path: string;
  db: Database;
  /** Tells other commands where this desk listens. */
  announce(whereabouts: Whereabouts): void;
  close(): Promise<void>;
}

/** Opens a desk's folder, or makes it, and keeps other desks out. */
export async function openFolder(path: string): Promise<DeskFolder> {
  try {
    mkdirSync(path, { recursive: true });
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw new UsageError(`--desk: cannot make the folder ${path} (${code}). Name another.`);
  }
  const unlock = await lockOutputs(path).catch((error) => {
    throw error instanceof UsageError ? new FolderInUse(path, whereaboutsIn(path)) : error;
  });
  const running = join(path, RUNNING);
  rmSync(running, { force: true });
  try {
    const db = new Database(join(path, DESK_DATABASE));
    return {
      path,
      db,
      announce: (whereabouts) => writeFileSync(running, JSON.stringify(whereabouts), { mode: 0o600 }),
      async close() {
        db.close();
        rmSync(running, { force: true });
        await unlock();
      },
    };
  } catch (error) {
    await unlock();
    throw error;
  }
}

/** Ties a new desk to its wiki, and refuses any other later: their revision ids would collide. */
export function settleSubject({ path, db }: DeskFolder, subject: Subject): void {
  const known = db.setting<Subject>('subject');
  if (known && known.wiki !== subject.wiki)
    throw new UsageError(
      `The desk in ${path} is of ${known.wiki}, not of ${subject.wiki}. Name another folder with --desk.`,
    );
  if (JSON.stringify(known) !== JSON.stringify(subject)) db.set('subject', subject);
}
