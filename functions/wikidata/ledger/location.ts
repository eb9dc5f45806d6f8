import { UsageError } from '../../../shared/base/errors.ts';
import { absolute, isUrl } from '../../../shared/storage/locations.ts';
import { storage } from '../../../shared/storage/storage.ts';

/** What `--ledger` names, once it is known to be a place where a ledger can be. */
export async function ledgerFolder(named: string): Promise<string> {
  const ledger = absolute(named);
  if (ledger.startsWith('s3://')) return ledger;
  if (named === '' || isUrl(ledger) || (await storage.stat(ledger)))
    throw new UsageError(`A ledger is a folder or an s3:// prefix, and "${named}" is neither.`);
  return ledger;
}
