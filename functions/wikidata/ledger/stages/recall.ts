import { inflateRawSync } from 'node:zlib';
import { inBatches } from '../../../../shared/base/concurrency.ts';
import { oneOf } from '../../../../shared/engine/api/sources/tasks.ts';
import { stage } from '../../../../shared/engine/api/stage.ts';
import { pages } from '../../exchanges.ts';
import { options } from '../../options.ts';
import { earlierRows } from '../../queue/exchanges.ts';
import { extractorFor } from '../../stages/extract.ts';
import { isBefore } from '../dumps.ts';
import { texts } from '../intake.ts';
import { queueInLedger, readQueue } from '../sources.ts';
import { KEYS_AT_ONCE } from '../table.ts';
import { storedTexts } from '../tables.ts';
import { addsToLedger, ledgerOf } from './open.ts';

const from = oneOf({ texts, queue: queueInLedger });

/**
 * Compares each entity's first edit in the dump with the ledger's text, and stores its last in that one's place.
 * Other tasks send the ledger's queue on.
 */
export const recall = stage(
  'recall',
  { options, from, to: { pages, storedTexts, earlierRows }, when: addsToLedger },
  async ({ kind, input }, out, run) => {
    if (kind === 'queue') return run.each(await readQueue(input), out.earlierRows.add);
    const opened = await ledgerOf(run);
    if (!opened) return;
    const [find, extractor] = [storedTexts.finder(opened), extractorFor(run.options)];
    for (const batch of inBatches(
      [...(await input.pages())].filter(({ page }) => page !== ''),
      KEYS_AT_ONCE,
    )) {
      const textOf = await find(
        batch.filter(({ rows }) => rows.some((row) => row.lacksParent)).map(({ page }) => page),
      );
      await run.each(batch, ({ page, rows }) => {
        const [stored] = textOf(page);
        const fresh = rows.filter(({ revision }) => !isBefore(revision, opened.end));
        for (const { revision } of fresh) {
          if (revision.parentId !== stored?.id || !revision.escapedText) continue;
          const parent = { id: stored.id, escapedText: inflateRawSync(stored.deflated) };
          out.pages.begin(page);
          out.pages.add(
            extractor.read({ ...revision, escapedText: inflateRawSync(revision.escapedText) }, parent),
          );
        }
        const last = fresh.at(-1)?.revision;
        if (last?.escapedText) out.storedTexts.add(page, [{ id: last.id, deflated: last.escapedText }]);
      });
    }
  },
);
