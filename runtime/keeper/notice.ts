import { PublishCommand, SNSClient } from '@aws-sdk/client-sns';
import { minuteOf, wholeOf } from '../../functions/wikidata/ledger/dumps.ts';
import { queueParts, readQueue } from '../../functions/wikidata/ledger/sources.ts';
import { loadManifest } from '../../functions/wikidata/ledger/store/manifest.ts';
import { type QueueRow, worstFirst } from '../../functions/wikidata/queue/row.ts';
import { diffUrl, originOf } from '../../functions/wikidata/queue/wiki.ts';
import { inWords } from '../../functions/wikidata/queue/wording.ts';
import { countOf, printable } from '../../shared/base/wording.ts';
import { locate } from '../../shared/storage/locations.ts';

const EDITS_IN_NOTICE = 20;

const client = new SNSClient({ requestHandler: { socketTimeout: 30_000 } });

export async function notify(subject: string, text: string): Promise<void> {
  await client.send(
    new PublishCommand({ TopicArn: process.env.WINNOWER_NOTICES, Subject: subject, Message: text }),
  );
}

function describe(row: QueueRow, wiki: string): string {
  const { itemName, summary } = inWords(row, new Map(row.names.map(({ id, name }) => [id, name])));
  const item = itemName === null ? row.itemId : `${itemName} (${row.itemId})`;
  const heading = `${row.score.toFixed(2)}  ${item}, by ${row.editor ?? 'a hidden editor'} at ${minuteOf(row.time)}`;
  return [heading, summary, diffUrl(wiki, row.id)].map(printable).join('\n      ');
}

/** The top of a ledger's queue. `out` has the results of its last run. */
export async function queueNotice(ledger: string, out: string): Promise<[subject: string, text: string]> {
  const manifest = await loadManifest(ledger);
  let [worst, edits]: [QueueRow[], number] = [[], 0];
  for (const part of queueParts(ledger, manifest)) {
    const rows = (await readQueue(part)).filter(({ isGone }) => !isGone);
    worst = [...worst, ...rows].sort(worstFirst).slice(0, EDITS_IN_NOTICE);
    edits += rows.length;
  }
  const subject = `${countOf(edits, 'edit')} to review, up to ${minuteOf(wholeOf(manifest.dumps).until)} UTC`;
  const lines = worst.map((row) => describe(row, originOf(manifest.site)));
  return [
    `Winnower: ${subject}`,
    [`${subject}.`, ...lines, `The whole queue: ${locate(out, 'report.html')}`].join('\n\n'),
  ];
}
