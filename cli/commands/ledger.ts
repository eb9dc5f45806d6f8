import { Command } from 'commander';
import { minuteOf } from '../../functions/wikidata/ledger/dumps.ts';
import { type Inventory, takeInventory } from '../../functions/wikidata/ledger/inventory.ts';
import { countOf, formatBytes, formatCount, printable } from '../../shared/base/wording.ts';
import { alignColumns } from '../columns.ts';

function describe({ ledger, wiki, revisions, pages, gaps, bytes, dumps, tables }: Inventory): string[] {
  const time = (iso: string | null): string => (iso ? minuteOf(Date.parse(iso) / 1000) : '');
  const counts = [countOf(revisions, 'revision'), countOf(pages, 'page'), countOf(gaps, 'gap')];
  return [
    `${ledger}${wiki ? ` (${wiki})` : ''}: ${countOf(dumps.length, 'dump')}, ${counts.join(', ')}, ${formatBytes(bytes)}`,
    '',
    ...alignColumns([
      ['FROM (UTC)', 'TO', 'REVISIONS', 'NEW PAGES', 'GAPS', 'DUMP'],
      ...dumps.map((dump) => [
        time(dump.since),
        time(dump.until),
        ...[dump.revisions, dump.newPages, dump.gaps].map(formatCount),
        dump.name,
      ]),
    ]),
    '',
    ...alignColumns([
      ['TABLE', 'SIZE', 'LAYERS', 'SEGMENTS'],
      ...tables.map((own) => [
        own.name,
        formatBytes(own.bytes),
        ...[own.layers, own.segments].map(formatCount),
      ]),
    ]),
  ];
}

export const command = new Command('ledger')
  .description("Show a ledger's days, revisions, gaps and size")
  .argument('<ledger>', 'a folder or s3:// prefix')
  .option('--verify', 'read every segment, and check its checksums')
  .option('--json', 'print the same as JSON')
  .action(async (named: string, { verify = false, json }: { verify?: boolean; json?: boolean }) => {
    const inventory = await takeInventory(named, verify);
    console.log(json ? JSON.stringify(inventory, null, 2) : describe(inventory).map(printable).join('\n'));
  });
