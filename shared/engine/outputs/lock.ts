import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { UsageError } from '../../base/errors.ts';
import { locate } from '../../storage/locations.ts';
import { loadJson, saveJson, storage } from '../../storage/storage.ts';
import { PRIVATE_FOLDER } from './folder.ts';

/** A run on another machine cannot be seen, so it counts as alive while it renews its lock. */
const RENEW_EVERY_MS = 15_000;
const LAPSES_AFTER_MS = 60_000;
/** Two runs that start together each see the other. Both step back, and the first to return goes on. */
const TRIES = 4;
const LONGEST_STEP_BACK_MS = 200;

interface Holder {
  host: string;
  pid: number;
  /** Tells the process from a later one with its id. */
  birth: string;
  renewedAt: number;
}

/** When a living process started, where the system says, and otherwise ''. Undefined for a dead one. */
function birthOf(pid: number): string | undefined {
  try {
    if (process.platform !== 'linux') return process.kill(pid, 0) && '';
    const [state, ...fields] = readFileSync(`/proc/${pid}/stat`, 'utf8')
      .replace(/^.*\) /s, '')
      .split(' ');
    return state === 'Z' ? undefined : fields[18];
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM' ? '' : undefined;
  }
}

const isAlive = ({ host, pid, birth, renewedAt }: Holder): boolean =>
  host === hostname() ? birthOf(pid) === birth : Date.now() - renewedAt < LAPSES_AFTER_MS;

/** Another living run that has a lock in the folder. The locks of dead ones are removed. */
async function findRival(folder: string, own: string): Promise<Holder | undefined> {
  for (const { name, file } of await storage.entries(folder, '', (name) => /^\.?lock-/.test(name))) {
    if (!file || file.location === own) continue;
    // The draft of a lock may be empty, so its name has to say whether its writer is gone.
    const isDraft = name.startsWith('.');
    const holder = isDraft ? undefined : await loadJson<Holder>(file.location);
    if (holder && isAlive(holder)) return holder;
    if (isDraft ? birthOf(Number(name.split('-')[1])) === undefined : holder)
      await storage.remove([file.location]);
  }
  return undefined;
}

/**
 * Keeps other runs out of an output folder until the returned function is called. Each run writes a lock of its
 * own and then looks for others, which needs nothing that S3 lacks.
 */
export async function lockOutputs(out: string): Promise<() => Promise<void>> {
  const folder = locate(out, PRIVATE_FOLDER);
  const own = locate(folder, `lock-${process.pid}-${randomUUID()}.json`);
  const self = { host: hostname(), pid: process.pid, birth: birthOf(process.pid) ?? '' };
  const renew = (): Promise<void> => saveJson(own, { ...self, renewedAt: Date.now() } satisfies Holder);
  for (let tries = 1; ; tries++) {
    await renew();
    const rival = await findRival(folder, own);
    if (!rival) break;
    await storage.remove([own]);
    if (tries === TRIES) {
      const lapse = rival.host === self.host ? '' : ' If it was killed, its lock lapses in a minute.';
      throw new UsageError(
        `Another run is writing to ${out} (process ${rival.pid} on ${rival.host}). Wait for it or choose another --out.${lapse}`,
      );
    }
    await sleep(Math.random() * LONGEST_STEP_BACK_MS);
  }
  let renewed = Promise.resolve();
  const timer = setInterval(() => {
    renewed = renewed.then(renew).catch(() => {});
  }, RENEW_EVERY_MS).unref();
  return async () => {
    clearInterval(timer);
    await renewed;
    // A lock that cannot be removed lapses by itself, and must not hide why the run failed.
    await storage.remove([own]).catch(() => {});
  };
}
