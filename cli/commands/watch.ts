import { Command } from 'commander';
import { namedScorer, starterScorer } from '../../runtime/starters.ts';
import { UsageError } from '../../shared/base/errors.ts';
import { countOf, formatCount } from '../../shared/base/wording.ts';
import type { EditRecord } from '../../shared/formats/edit-lines.ts';
import { Malformed } from '../../shared/formats/mediawiki/revision.ts';
import { ActionApi } from '../../shared/live/action-api.ts';
import { followFiles, followStandardInput } from '../../shared/live/captures.ts';
import { RECENT_CHANGES } from '../../shared/live/event-stream.ts';
import type { Service } from '../../shared/live/retry-policy.ts';
import type { LiveScorer } from '../../shared/live/scorer.ts';
import { apiAmong, chooseStream, fetchSite, isPolled, isWikidata } from '../../shared/live/site.ts';
import { followWiki } from '../../shared/live/wiki.ts';
import { checkSource, openCapture } from '../watch-capture.ts';
import { jsonLine, print, readableLine } from '../watch-output.ts';
import {
  type FollowFlags,
  followOptions,
  note,
  share,
  stopOnSignal,
  type WikiFlags,
  wikiOptions,
} from '../wiki-flags.ts';

interface Flags extends WikiFlags, FollowFlags {
  minScore: number;
  json?: boolean;
  out?: string;
}

interface Followed {
  scorer: LiveScorer;
  edits: AsyncIterable<EditRecord>;
}

const FOR_A_WIKI = ['namespace', 'stream', 'api', 'since', 'bots', 'patrolled'] as const;

async function onWiki(flags: Flags, service: Service): Promise<Followed> {
  const address = apiAmong(flags);
  const api = address && new ActionApi(address, service);
  const site = api && (!flags.stream || isPolled(flags.stream)) ? await fetchSite(api.read) : undefined;
  const named = flags.wiki ?? site?.wiki;
  const scorer =
    (await namedScorer(flags.model)) ??
    (await starterScorer(site?.hasEntities ?? (!named || isWikidata(named))));
  const { namespace: namespaces = scorer.namespaces, bots = true, patrolled = true, since } = flags;
  const wiki = named ?? scorer.wiki;
  const stream = chooseStream(flags.stream, RECENT_CHANGES, api, site);
  service.note(`Following ${wiki} on ${stream.host}. Ctrl-C stops.`);
  if (!flags.contact && !isPolled(stream))
    service.note('Without --contact, Wikimedia allows 10 calls a minute: enough for 250 edits.');
  const [filter, from] = [{ namespaces, bots, patrolled }, since ? { time: since } : undefined];
  return { scorer, edits: followWiki({ wiki, stream, api, filter, from }, service) };
}

async function onCaptures(source: string, flags: Flags, service: Service): Promise<Followed> {
  // Without a model, the wiki's name says which starter model fits the captures.
  const model = await namedScorer(flags.model);
  const misplaced = model && flags.wiki ? 'wiki' : FOR_A_WIKI.find((name) => flags[name] !== undefined);
  if (misplaced) throw new UsageError(`--${misplaced} is for following a wiki. Leave it out, or the source.`);
  const scorer = model ?? (await starterScorer(!flags.wiki || isWikidata(flags.wiki)));
  if (source === '-') return { scorer, edits: followStandardInput(service) };
  checkSource(source, flags.out);
  service.note(`Following ${source}. Ctrl-C stops.`);
  return { scorer, edits: followFiles(source, service) };
}

async function watch(source: string | undefined, flags: Flags): Promise<void> {
  const stop = stopOnSignal();
  const service = { signal: stop.signal, note, contact: flags.contact };
  const { scorer, edits } = await (source === undefined
    ? onWiki(flags, service)
    : onCaptures(source, flags, service));
  const capture = flags.out === undefined ? undefined : openCapture(flags.out);
  const count = { scored: 0, shown: 0 };
  try {
    for await (const edit of edits) {
      if (stop.signal.aborted) break;
      capture?.add(edit);
      try {
        const verdict = scorer.score(edit);
        count.scored++;
        if (verdict.score < flags.minScore) continue;
        count.shown++;
        await print((flags.json ? jsonLine : readableLine)(edit, verdict));
      } catch (error) {
        if (!(error instanceof Malformed)) throw error;
        note(`An edit of ${edit.title} is not scored: it ${error.message}.`);
      }
    }
  } catch (error) {
    if (!stop.signal.aborted) throw error;
  } finally {
    stop.abort();
    capture?.close();
  }
  const kept = capture ? ` They are kept in ${capture.path}.` : '';
  note(`Scored ${countOf(count.scored, 'edit')} and showed ${formatCount(count.shown)}.${kept}`);
}

export const command = new Command('watch')
  .description('Score edits as they happen: on a wiki, in a folder of captures or on standard input')
  .argument(
    '[source]',
    "a folder or file of captures, or - for standard input; Wikimedia's stream unless told",
  );
for (const option of [...wikiOptions(), ...followOptions(true)]) command.addOption(option);
command
  .option('--min-score <n>', 'show only edits that score at least this', share, 0)
  .option('--json', 'print a line of JSON for each edit')
  .option(
    '--out <folder>',
    'keep every edit with its texts, for winnower edits; or name a .jsonl file to add to',
  )
  .action(watch);
