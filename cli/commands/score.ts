import { Command } from 'commander';
import { namedScorer, starterScorer } from '../../runtime/starters.ts';
import { TransientError } from '../../shared/base/back-off.ts';
import { RunError, UsageError } from '../../shared/base/errors.ts';
import { countOf } from '../../shared/base/wording.ts';
import { Malformed } from '../../shared/formats/mediawiki/revision.ts';
import { ActionApi, IDS_PER_CALL } from '../../shared/live/action-api.ts';
import { fetchEdits } from '../../shared/live/revisions.ts';
import { fetchSite, isWikidata } from '../../shared/live/site.ts';
import { fetchNames } from '../../shared/names/api.ts';
import { idsShownBy } from '../../shared/names/languages.ts';
import { addRevision, apiFor, type NamedRevision } from '../revision-arguments.ts';
import { jsonLine, print, readableLine } from '../watch-output.ts';
import { languageOption, note, type WikiFlags, wikiOptions } from '../wiki-flags.ts';

interface Flags extends WikiFlags {
  language: string[];
  json?: boolean;
}

async function score(revisions: NamedRevision[], flags: Flags): Promise<void> {
  const ids = revisions.map(({ id }) => id);
  const model = await namedScorer(flags.model);
  const wiki = flags.wiki ?? model?.wiki ?? 'wikidatawiki';
  const api = new ActionApi(apiFor(revisions, flags, wiki), {
    signal: new AbortController().signal,
    note,
    contact: flags.contact,
  });
  // One try, so that a wrong address ends the command, and is not waited for.
  const site = await fetchSite(api.readNow).catch((error) => {
    throw error instanceof TransientError
      ? new RunError(`${error.message} Check the address and the network.`)
      : error;
  });
  const scorer =
    model ?? (await starterScorer(site?.hasEntities || isWikidata(flags.wiki ?? site?.wiki ?? wiki)));
  let unscored = 0;
  const passOver = (id: number, cause: string): [] => {
    unscored++;
    note(`Revision ${id} is not scored: ${cause}.`);
    return [];
  };
  for (const left = [...ids]; left.length > 0; ) {
    const batch = left.splice(0, IDS_PER_CALL);
    const edits = await fetchEdits(api, batch);
    const scored = batch.flatMap((id) => {
      const edit = edits.get(id);
      try {
        return edit
          ? { edit, verdict: scorer.score(edit) }
          : passOver(id, 'it or its parent does not exist, or is deleted or hidden');
      } catch (error) {
        if (!(error instanceof Malformed)) throw error;
        return passOver(id, `it ${error.message}`);
      }
    });
    const shown = idsShownBy((names) =>
      scored.map(({ edit, verdict }) => readableLine(edit, verdict, names)),
    );
    const names = await fetchNames(api.read, flags.json ? [] : shown, flags.language);
    for (const { edit, verdict } of scored)
      await print(flags.json ? jsonLine(edit, verdict) : readableLine(edit, verdict, names));
  }
  if (unscored > 0)
    throw new UsageError(
      `${countOf(unscored, 'revision')} of ${ids.length} could not be scored on ${api.url.host}.`,
    );
}

export const command = new Command('score')
  .description('Score some revisions of a wiki')
  .argument('<revision...>', 'ids, or addresses of diffs', addRevision);
for (const option of [...wikiOptions(), languageOption()]) command.addOption(option);
command.option('--json', 'print a line of JSON for each').action(score);
