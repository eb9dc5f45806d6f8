import { setTimeout as sleep } from 'node:timers/promises';
import { Command, InvalidArgumentError } from 'commander';
import * as z from 'zod';
import { ledgerFolder } from '../../functions/wikidata/ledger/location.ts';
import {
  dayOfDump,
  Mirror,
  nextDay,
  WIKIDATA,
  WIKIMEDIA_DUMPS,
} from '../../functions/wikidata/ledger/mirror.ts';
import { loadManifest } from '../../functions/wikidata/ledger/store/manifest.ts';
import { jobNamed } from '../../runtime/catalogue.ts';
import { RunError, UsageError } from '../../shared/base/errors.ts';
import { formatBytes, printable } from '../../shared/base/wording.ts';
import { parseOptions } from '../../shared/engine/api/options.ts';
import { outputFolder, SUMMARY_FILE } from '../../shared/engine/outputs/folder.ts';
import type { Summary } from '../../shared/engine/outputs/summary.ts';
import { findChecksums, hasChecksum } from '../../shared/storage/dumps/checksums.ts';
import { isWeb, locate, nameOf } from '../../shared/storage/locations.ts';
import { copyFile, save, storage } from '../../shared/storage/storage.ts';
import { flagsOf } from '../flags.ts';
import { printOutcome } from '../outcome.ts';
import { runHere } from '../run-here.ts';

interface Flags extends Record<string, unknown> {
  ledger?: string;
  allowGap?: boolean;
  contact?: string;
  out: string;
  mirror: string;
  wiki?: string;
  since?: string;
  wait: number;
  json?: boolean;
}

/** A wait is cut into about this many looks at the mirror. */
const LOOKS_PER_WAIT = 60;

const job = await jobNamed('wikidata');

/** A run reads parts of a dump twice and from many places at once, so it reads a copy. */
async function download(dump: string, copy: string): Promise<void> {
  const file = await storage.stat(dump);
  if (!file) throw new RunError(`${dump} is not there, though its day is marked as done.`);
  if ((await storage.stat(copy))?.size !== file.size) {
    console.error(`Downloading ${nameOf(dump)} (${formatBytes(file.size)})`);
    await copyFile(file, copy);
  }
  const [{ [dump]: checksum }, copied] = [await findChecksums([file], []), await storage.stat(copy)];
  if (!checksum || (copied && (await hasChecksum(copied, checksum)))) return;
  await storage.remove([copy]);
  throw new RunError(`${dump} does not match ${checksum.list}. The same command fetches it again.`);
}

async function addDay(
  mirror: Mirror,
  day: string,
  out: string,
  options: Record<string, unknown>,
): Promise<Summary> {
  const copy = isWeb(mirror.folder) ? locate(out, `downloads/${mirror.nameOf(day)}`) : undefined;
  if (copy) await download(mirror.dumpOf(day), copy);
  const summary = await runHere(job, {
    inputs: [copy ?? mirror.dumpOf(day)],
    options,
    out: locate(out, day),
  });
  await save(
    locate(out, 'latest.html'),
    `<!doctype html><title>${day}</title><meta http-equiv="refresh" content="0; url=${day}/report.html">\n`,
  );
  if (copy) await storage.remove([copy]);
  return summary;
}

async function isCutShort(results: string): Promise<boolean> {
  const hasBegun = (await storage.entries(results, '', () => true)).length > 0;
  return hasBegun && !(await storage.stat(locate(results, SUMMARY_FILE)));
}

async function sync({ out: named, mirror: root, wiki, since, wait, json, ...given }: Flags): Promise<void> {
  if (given.ledger === undefined)
    throw new UsageError('Say where the ledger is kept, with --ledger <folder>.');
  const options = { model: 'starter', ...given };
  parseOptions(job, options);
  if (given.contact) process.env.WINNOWER_CONTACT = given.contact;
  const [ledger, out] = [await ledgerFolder(given.ledger), await outputFolder(named)];
  const { site, dumps: before } = await loadManifest(ledger);
  const mirror = new Mirror(root, wiki ?? site?.database ?? WIKIDATA);
  const added: { day: string; out: string; summary: Summary }[] = [];
  const add = async (day: string): Promise<void> => {
    const summary = await addDay(mirror, day, out, options);
    added.push({ day, out: locate(out, day), summary });
    if (!json) printOutcome(job, summary, locate(named, day));
  };

  // A run may be killed just after its day went into the ledger.
  const [last] = before.slice(-1).map(dayOfDump);
  if (last && (await isCutShort(locate(out, last)))) await add(last);

  const waitMs = wait * 60_000;
  const giveUpAt = Date.now() + waitMs;
  for (;;) {
    const next = await nextDay(mirror, (await loadManifest(ledger)).dumps, {
      since,
      after: added.at(-1)?.day,
      allowGap: given.allowGap,
    });
    if (next?.isFinished) await add(next.day);
    else if ((next || added.length === 0) && Date.now() < giveUpAt) await sleep(waitMs / LOOKS_PER_WAIT);
    else {
      if (given.reviewed && added.length === 0)
        console.error('No day was added, so the ledger took no verdicts. Pass --reviewed next time too.');
      const state = next
        ? `The dump of ${next.day} is not finished. The next sync goes on from there.`
        : `The ledger is up to date with ${mirror.folder}/.`;
      return console.log(
        json ? JSON.stringify({ added, waitingFor: next?.day ?? null }, null, 2) : printable(state),
      );
    }
  }
}

function parsedBy<Value>(schema: z.ZodType<Value>, expected: string): (text: string) => Value {
  return (text) => {
    const { data, error } = schema.safeParse(text);
    if (error) throw new InvalidArgumentError(`Expected ${expected}.`);
    return data;
  };
}

export const command = new Command('sync')
  .description("Add each of Wikidata's daily dumps that a ledger lacks, and score it")
  .requiredOption('--out <folder>', "each day's results go to a folder in it, such as 2026-12-20/")
  .option('--mirror <url>', 'a URL or folder that holds other/incr/', WIKIMEDIA_DUMPS)
  .option(
    '--wiki <name>',
    `whose dumps to take (default: the ledger's, or ${WIKIDATA})`,
    parsedBy(z.string().regex(/^\w+$/), `a name such as ${WIKIDATA}`),
  )
  .option(
    '--since <date>',
    "a new ledger's first day (default: the mirror's oldest)",
    parsedBy(z.iso.date(), 'a date such as 2026-12-20'),
  )
  .option(
    '--wait <minutes>',
    'wait this long for a day that is not finished',
    parsedBy(z.coerce.number().min(0), 'a number of minutes'),
    0,
  )
  .option('--json', "print the days' summaries as JSON, and nothing else")
  .action(sync);
for (const flag of flagsOf(job)) {
  if (!['--history', '--days'].includes(flag.long ?? '')) command.addOption(flag);
}
