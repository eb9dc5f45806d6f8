import { type Layout, layout } from '../rows.ts';

/** The part of a `<page>` that stands before its revisions. */
export interface Page {
  /** Empty for a page whose header was skipped as unreadable. */
  title: string;
  /** NaN in exports before 0.6. */
  namespace: number;
  id: number;
  /** Set if the dump marks it as a redirect: its target, which exports before 0.6 leave empty. */
  redirect?: string;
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
  /** Whether an administrator has deleted its text, comment or contributor. */
  hidden: boolean;
  /**
   * The text as XML has it, still escaped: `decodeText` and `unescapeText` read it. `null` in a stub or when
   * deleted. It is a view of the reader's window, and is overwritten after the visitor returns.
   */
  escapedText: Buffer | null;
}

const { number, boolean, stringOrNull, orNull, row } = layout;

export const revisionLayout = row<Revision>({
  id: number,
  parentId: number,
  timestamp: number,
  userId: number,
  userName: stringOrNull,
  ip: stringOrNull,
  minor: boolean,
  comment: stringOrNull,
  model: stringOrNull,
  format: stringOrNull,
  sha1: stringOrNull,
  statedBytes: number,
  hidden: boolean,
  escapedText: orNull(layout.bytes as Layout<Buffer>),
});

/** What is wrong with a record, for the reader to put file and place in front of. Visitors may throw it too. */
export class Malformed extends Error {}

type Contributor = Pick<Revision, 'userName' | 'ip'>;

/** The account's name or the IP address, as a rollback's comment has it. */
export function editorOf({ userName, ip }: Contributor): string | null {
  return userName ?? ip;
}

const IP_ADDRESS = /^(?:\d{1,3}(?:\.\d{1,3}){3}|[\da-f]{0,4}(?::[\da-f]{0,4}){2,7})$/i;
const TEMPORARY_ACCOUNT = /^~\d{4}-\d/;

/** A dump made through the API has an IP address as the name of user 0. */
export function contributorOf(
  userId: number,
  userName: string | null,
  ip: string | null,
): Contributor & Pick<Revision, 'userId'> {
  const isAddress = !userId && userName !== null && ip === null && IP_ADDRESS.test(userName);
  return isAddress ? { userId: Number.NaN, userName: null, ip: userName } : { userId, userName, ip };
}

/** Whether a name stands for a logged-out editor: an IP address, or since 2025 a temporary account. */
export function isAnonymousName(name: string): boolean {
  return TEMPORARY_ACCOUNT.test(name) || IP_ADDRESS.test(name);
}

/** `null` when the contributor is deleted. */
export function isRegistered({ userName, ip }: Contributor): boolean | null {
  if (userName !== null) return !isAnonymousName(userName);
  return ip === null ? null : false;
}

const LONGEST_ADDRESS = 100;
const STORAGE_ADDRESS = /^es:DB:\/\/\w+\/\d[\w/?=,.-]*$/;

/** Whether a `<text>` holds the address of its content in Wikimedia's storage. A page that only says so has that size. */
export function isStorageAddress(text: Buffer, statedBytes: number): boolean {
  return (
    text.length < LONGEST_ADDRESS &&
    text.length !== statedBytes &&
    STORAGE_ADDRESS.test(text.toString('latin1'))
  );
}
