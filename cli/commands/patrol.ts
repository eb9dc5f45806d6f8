import { join } from 'node:path';
import { Command } from 'commander';
import { UsageError } from '../../shared/base/errors.ts';
import { countOf } from '../../shared/base/wording.ts';
import { announceDesk } from '../desk-output.ts';
import {
  type FollowFlags,
  followOptions,
  languageOption,
  note,
  parsedAs,
  portOptions,
  stopOnSignal,
  type WikiFlags,
  wikiOptions,
} from '../wiki-flags.ts';

interface Flags extends WikiFlags, FollowFlags {
  desk?: string;
  names?: string;
  language: string[];
  keepDays: number;
  host?: string;
  port?: number;
  export?: boolean;
}

const days = parsedAs('a number of days above 0', (text) => Number(text) > 0, Number);

async function exportDesk({ desk, wiki = 'wikidatawiki' }: Flags): Promise<void> {
  const folder = desk ?? (await import('../../desk/patrol.ts')).usualFolder(wiki);
  const edits = await (await import('../../desk/training.ts')).exportFolder(folder);
  if (edits === 0)
    throw new UsageError(`The desk in ${folder} has fetched no edit yet, so there is nothing to learn from.`);
  note(`Wrote the desk's ${countOf(edits, 'edit')} and their labels to ${join(folder, 'training')}.`);
}

async function openDesk(results: string | undefined, flags: Flags): Promise<void> {
  if (flags.export) return exportDesk(flags);
  const forNewEdits = (['model', 'since', 'namespace', 'bots', 'patrolled'] as const).find(
    (name) => flags[name] !== undefined,
  );
  if (results !== undefined && forNewEdits)
    throw new UsageError(
      `--${forNewEdits} is for new edits, and a run's queue is scored already. Leave it out, or the run.`,
    );
  const credentials = (await import('../../desk/account.ts')).credentialsIn(process.env);
  const service = { signal: stopOnSignal().signal, note, contact: flags.contact };
  await (await import('../../desk/patrol.ts')).patrol(
    { ...flags, results, credentials },
    service,
    announceDesk,
  );
}

export const command = new Command('patrol')
  .description('Review suspect edits in a browser, live or from the queue of a run')
  .argument('[results]', "the folder of a run; the wiki's new edits unless told");
for (const option of [...wikiOptions(), ...followOptions(false), languageOption(), ...portOptions()])
  command.addOption(option);
command
  .option(
    '--names <file>',
    'names for ids, before the wiki is asked: two columns, a JSON entity dump or a run',
  )
  .option('--desk <folder>', 'where edits and verdicts are kept (default: winnower-desk/<wiki>)')
  .option('--keep-days <n>', 'how long an edit without a verdict is kept', days, 30)
  .option('--export', "only write the desk's edits and labels as files to train on")
  .addHelpText(
    'after',
    `
To roll back, undo and patrol, put a bot password in WINNOWER_WIKI_USER and
WINNOWER_WIKI_PASSWORD, or an OAuth 2 token in WINNOWER_WIKI_TOKEN.`,
  )
  .action(openDesk);
