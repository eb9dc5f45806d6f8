import { Command, InvalidArgumentError } from 'commander';
import { loadScorer } from '../../runtime/scorers.ts';
import { UsageError } from '../../shared/base/errors.ts';
import { countOf, formatCount, printable } from '../../shared/base/wording.ts';
import type { EditRecord } from '../../shared/formats/edit-lines.ts';
import { Malformed } from '../../shared/formats/mediawiki/revision.ts';
import { followFiles, followStandardInput } from '../../shared/live/captures.ts';
import { RECENT_CHANGES } from '../../shared/live/recent-changes.ts';
import type { Service } from '../../shared/live/retry-policy.ts';
import type { LiveScorer } from '../../shared/live/scorer.ts';
import { followWiki } from '../../shared/live/wiki.ts';
import { checkSource, openCapture } from '../watch-capture.ts';
import { jsonLine, print, readableLine } from '../watch-output.ts';

interface Flags {
  model: string;
  wiki?: string;
  namespace?: number[];
  stream?: URL;
  api?: URL;
  contact?: string;
  minScore: number;
  json?: boolean;
  out?: string;
}

function parsedAs<Value>(
  expected: string,
  isValid: (text: string) => boolean,
  parse: (text: string) => Value,
): (text: string) => Value {
  return (text: string): Value => {
    if (!isValid(text)) throw new InvalidArgumentError(`Expected ${expected}.`);
    return parse(text);
  };
}

const address = parsedAs(
  'an http(s) URL',
  (text) => /^https?:/i.test(text) && URL.canParse(text),
  (text) => new URL(text),
);
const share = parsedAs('a number from 0 to 1', (text) => Number(text) >= 0 && Number(text) <= 1, Number);
const numbers = parsedAs(
  'numbers such as 0,14',
  (text) => /^\d+(, ?\d+)*$/.test(text),
  (text) => text.split(',').map(Number),
);
const database = parsedAs(
  'a database name such as dewiki',
  (text) => /^\w+$/.test(text),
  (text) => text.toLowerCase(),
);
const contact = parsedAs('an e-mail address or URL, in ASCII', (text) => /^[ -~]+$/.test(text), String);

function follow(
  source: string | undefined,
  flags: Flags,
  scorer: LiveScorer,
  service: Service,
): AsyncIterable<EditRecord> {
  const {
    wiki = scorer.wiki,
    namespace: namespaces = scorer.namespaces,
    stream = new URL(RECENT_CHANGES),
    api,
  } = flags;
  if (source === undefined) {
    service.note(`Following ${wiki} on ${stream.host}. Ctrl-C stops.`);
    return followWiki({ wiki, namespaces, stream, api }, service);
  }
  if (flags.stream || flags.api || flags.wiki || flags.namespace) {
    throw new UsageError(
      '--wiki, --namespace, --stream and --api are for following a wiki. Leave them out, or the source.',
    );
  }
  if (source === '-') return followStandardInput(service);
  checkSource(source, flags.out);
  service.note(`Following ${source}. Ctrl-C stops.`);
  return followFiles(source, service);
}

async function watch(source: string | undefined, flags: Flags): Promise<void> {
  const stop = new AbortController();
  // A second signal finds no handler, and ends the process at once.
  for (const name of ['SIGINT', 'SIGTERM']) process.once(name, () => stop.abort());
  const note = (message: string): void => console.error(printable(message));
  const scorer = await loadScorer(flags.model);
  const edits = follow(source, flags, scorer, { signal: stop.signal, note, contact: flags.contact });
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
  )
  .requiredOption('--model <file>', 'the model.json of winnower edits, or of winnower wikidata --live')
  .option(
    '--wiki <name>',
    'whose edits to score (default: enwiki, or wikidatawiki for a Wikidata model)',
    database,
  )
  .option('--namespace <n,…>', 'score only these namespaces; 0 holds the articles', numbers)
  .option('--stream <url>', `the server-sent events (default: ${RECENT_CHANGES})`, address)
  .option('--api <url>', "the wiki's api.php (default: the one that the events name)", address)
  .option('--contact <address>', 'your e-mail address or user page, which Wikimedia asks for', contact)
  .option('--min-score <n>', 'show only edits that score at least this', share, 0)
  .option('--json', 'print a line of JSON for each edit')
  .option(
    '--out <folder>',
    'keep every edit with its texts, for winnower edits; or name a .jsonl file to add to',
  )
  .action(watch);
