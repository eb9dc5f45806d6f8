import { note } from './wiki-flags.ts';

interface OpenDesk {
  path: string;
  subject: { name: string };
  account?: { name: string };
}

/** The addresses alone go to standard output, for a script to read. */
export function announceDesk({ path, subject, account }: OpenDesk, addresses: string[]): void {
  const who = account ? `, logged in as ${account.name}` : '';
  note(`The desk for ${subject.name} is open${who}. It keeps its state in ${path}. Ctrl-C stops it.`);
  for (const address of addresses) console.log(address);
}
