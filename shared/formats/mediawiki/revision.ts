/** The part of a `<page>` that stands before its revisions. */
export interface Page {
  /** Empty for a page whose header was skipped as unreadable. */
  title: string;
  /** NaN in exports before 0.6. */
  namespace: number;
  id: number;
}

/** One `<revision>`. What is absent or deleted is `null` or NaN. Strings are in NFC, as MediaWiki stores them. */
export interface Revision {
  id: number;
  parentId: number;
  /** Seconds since 1970. */
  timestamp: number;
  userId: number;
  userName: string | null;
  ip: string | null;
  minor: boolean;
  comment: string | null;
  model: string | null;
  format: string | null;
  sha1: string | null;
  /** The size that the dump states for the text, which stubs have too. */
  statedBytes: number;
  /**
   * The text as XML has it, still escaped: `decodeText` and `unescapeText` read it. `null` in a stub or when
   * deleted. It is a view of the reader's window, and is overwritten after the visitor returns.
   */
  escapedText: Buffer | null;
}

/** What is wrong with a record, for the reader to put file and place in front of. Visitors may throw it too. */
export class Malformed extends Error {}

type Contributor = Pick<Revision, 'userName' | 'ip'>;

/** The account's name or the IP address, as a rollback's comment has it. */
export function editorOf({ userName, ip }: Contributor): string | null {
  return userName ?? ip;
}

const IP_ADDRESS = /^(?:\d{1,3}(?:\.\d{1,3}){3}|[\da-f]{0,4}(?::[\da-f]{0,4}){2,7})$/i;
const TEMPORARY_ACCOUNT = /^~\d{4}-\d/;

/** Whether a name stands for a logged-out editor: an IP address, or since 2025 a temporary account. */
export function isAnonymousName(name: string): boolean {
  return TEMPORARY_ACCOUNT.test(name) || IP_ADDRESS.test(name);
}

/** `null` when the contributor is deleted. */
export function isRegistered({ userName, ip }: Contributor): boolean | null {
  if (userName !== null) return !isAnonymousName(userName);
  return ip === null ? null : false;
}
