import type { InputError } from '../../base/errors.ts';
import { excerpt, formatBytes } from '../../base/wording.ts';
import { type ByteWindow, MAX_RECORD_BYTES } from '../../codecs/window.ts';
import { pageFrom, parseElement, revisionFrom } from './any-layout.ts';
import {
  elementEnd,
  INCOMPLETE,
  LESS_THAN,
  type Markup,
  markupAt,
  openingName,
  skipSpace,
  startsRecord,
} from './markup.ts';
import { Malformed, type Page, type Revision } from './revision.ts';
import { usualPage, usualRevision } from './usual-layout.ts';

export interface DumpVisitor {
  /** Takes revisions with no id, as in a file made for Special:Import, and gives them NaN. */
  idsOptional?: boolean;
  onPage(page: Page): void;
  /**
   * The revision belongs to the page last seen. Those before a partition's first page belong to a page that
   * began in an earlier partition: see `inheritedPages`. `index` is where it starts in the window.
   */
  onRevision(revision: Revision, index: number): void;
  /** Throws, or lets the reader go on from the next record. */
  skip(error: InputError): void;
}

/** The element that the reader is in. */
type Level = 'document' | 'mediawiki' | 'page';

const STOP = -2;
const LONGEST_TAG = 80;
/** A hole, or what is left of a page's end or header. */
const MAY_HIDE_PAGE = /\0|<\/?(?:pag|titl|ns>)/;
const UNREADABLE_PAGE: Page = { title: '', namespace: Number.NaN, id: Number.NaN };

/**
 * Reads the records of a partition of MediaWiki XML: page headers and revisions, each of which can start a
 * partition. Yields whenever the window is used up, so that the caller can write out what it has.
 */
export async function* readDump(window: ByteWindow, visitor: DumpVisitor): AsyncGenerator<void> {
  await window.more(0);
  let at = window.guessing ? await nextRecord(window, 0, true) : 0;
  if (at === STOP) return;
  if (window.guessing) window.begin(at);

  const reader = new RecordReader(window, visitor);
  let resuming = !window.first;
  for (;;) {
    if (resuming) at = await reader.resumeAt(at);
    at = skipSpace(window.bytes, at);
    resuming = false;
    let next: number;
    try {
      next = reader.read(at);
    } catch (error) {
      if (!(error instanceof Malformed)) throw error;
      at = await nextRecord(window, reader.giveUp(at, error.message), false);
      resuming = true;
      continue;
    }
    if (next === STOP) break;
    if (next === INCOMPLETE) {
      yield;
      await window.more(at);
    }
    at = Math.max(0, next);
  }
  // Damage may have taken a page's header, so the revisions after it must not join the page before.
  if (window.span.lostAt !== undefined && at === window.bytes.length) visitor.onPage(UNREADABLE_PAGE);
  window.finish(at);
  yield;
}

/** The next `<page>` or `<revision>`. If there is none: STOP when it must be `owned`, else the end of the file. */
async function nextRecord(window: ByteWindow, from: number, owned: boolean): Promise<number> {
  for (let at = from; ; ) {
    const { bytes, ended } = window;
    const tag = bytes.indexOf(LESS_THAN, at);
    const reached = tag < 0 ? bytes.length : tag;
    if (owned && (bytes.length === 0 || !window.owns(Math.min(reached, bytes.length - 1)))) return STOP;
    if (!ended && bytes.length - reached < LONGEST_TAG) {
      await window.more(reached);
      at = 0;
    } else if (tag < 0) return owned ? STOP : bytes.length;
    else if (startsRecord(openingName(bytes, tag))) return tag;
    else at = tag + 1;
  }
}

class RecordReader {
  private level: Level = 'document';
  private pageLost = false;

  constructor(
    private readonly window: ByteWindow,
    private readonly visitor: DumpVisitor,
  ) {}

  /** Takes up reading at a record or at the end of the file, and returns its index. */
  async resumeAt(start: number): Promise<number> {
    const { window } = this;
    let at = start;
    for (; !window.ended && window.bytes.length - at < LONGEST_TAG; at = 0) await window.more(at);
    const name = openingName(window.bytes, at);
    this.level = name === 'revision' ? 'page' : name === 'page' ? 'mediawiki' : 'document';
    // Revisions whose page header was skipped must not join the page before.
    if (this.pageLost && name === 'revision') this.visitor.onPage(UNREADABLE_PAGE);
    return at;
  }

  /** Reads what starts at an index, and returns its end, INCOMPLETE or STOP. */
  read(at: number): number {
    const end = this.readUsual(at) ?? this.readAny(at);
    if (end !== INCOMPLETE) return end;
    const { bytes, ended } = this.window;
    if (ended && at === bytes.length && this.level === 'document') return STOP;
    if (ended)
      throw new Malformed(
        'is cut short. Fetch the file again, or pass --skip-bad to use all that is complete',
      );
    if (bytes.length - at > MAX_RECORD_BYTES)
      throw new Malformed(`is longer than the limit of ${formatBytes(MAX_RECORD_BYTES)}`);
    return INCOMPLETE;
  }

  /** Reports what cannot be read at an index, and returns the index from which to look for the next record. */
  giveUp(at: number, cause: string): number {
    const { bytes } = this.window;
    const opening = openingName(bytes, at);
    // A record in the wrong place may itself be sound: the fault is a tag that is missing before it.
    const misplaced = startsRecord(opening) && this.level !== (opening === 'page' ? 'mediawiki' : 'page');
    const name = misplaced ? '' : opening;
    const [, id] = /^<[\w:]+>\s*<(?:\w+:)?id>(\d+)</.exec(bytes.toString('latin1', at, at + 200)) ?? [];
    const subject =
      name === 'revision' && id ? `revision ${id}` : startsRecord(name) ? `a ${name}` : 'the dump';
    this.visitor.skip(this.window.error(at, `${subject} ${cause}.`));
    const next = bytes.indexOf('<revision', at + 1);
    const skipped = bytes.toString('latin1', at, next < 0 ? undefined : next);
    this.pageLost = this.level !== 'page' || MAY_HIDE_PAGE.test(skipped);
    return misplaced ? at : at + 1;
  }

  private readUsual(at: number): number | undefined {
    const { window, visitor, level } = this;
    const { bytes } = window;
    if (level === 'page' && bytes[at + 1] === 0x72) {
      const found = window.owns(at) ? usualRevision(bytes, at) : undefined;
      if (found) visitor.onRevision(found.record, at);
      return found?.end;
    }
    const found = level === 'mediawiki' ? usualPage(bytes, at) : undefined;
    if (!found || !window.owns(at)) return undefined;
    visitor.onPage(found.record);
    this.level = 'page';
    return found.end;
  }

  private readAny(at: number): number {
    const { bytes } = this.window;
    if (at === bytes.length) return INCOMPLETE;
    if (bytes[at] !== LESS_THAN) {
      throw new Malformed(
        `has stray text between its elements: ${excerpt(bytes.toString('utf8', at, at + 20))}`,
      );
    }
    const markup = markupAt(bytes, at);
    if (markup.end === INCOMPLETE || markup.kind === 'other') return markup.end;
    if (markup.kind === 'close') return this.leave(markup);
    if (markup.name === 'mediawiki' && this.level === 'document') {
      if (markup.kind === 'open') this.level = 'mediawiki';
      return markup.end;
    }
    if (markup.name === 'page' && this.level === 'mediawiki') return this.readPage(at);
    if (markup.name === 'revision' && this.level === 'page') return this.readRevision(at);
    if (!PASSED_OVER[this.level].includes(markup.name))
      throw new Malformed(`has a <${markup.name}> where none belongs`);
    return elementEnd(bytes, at);
  }

  private leave({ name, end }: Markup): number {
    if (name !== this.level) throw new Malformed(`has a </${name}> where none belongs`);
    this.level = name === 'page' ? 'mediawiki' : 'document';
    return end;
  }

  private readPage(at: number): number {
    const { bytes } = this.window;
    if (!this.window.owns(at)) return STOP;
    const end = elementEnd(bytes, at, true);
    if (end === INCOMPLETE) return end;
    this.visitor.onPage(pageFrom(parseElement(bytes.subarray(at, end))));
    this.level = 'page';
    return end;
  }

  private readRevision(at: number): number {
    const { bytes } = this.window;
    if (!this.window.owns(at)) return STOP;
    const end = elementEnd(bytes, at);
    if (end === INCOMPLETE) return end;
    this.visitor.onRevision(
      revisionFrom(parseElement(bytes.subarray(at, end)), this.visitor.idsOptional),
      at,
    );
    return end;
  }
}

/** What the export schema allows beside pages and revisions. */
const PASSED_OVER: Record<Level, string[]> = {
  document: [],
  mediawiki: ['siteinfo', 'logitem'],
  page: ['upload', 'discussionthreadinginfo', 'DiscussionThreading'],
};

/**
 * For each partition, the page that is open where it starts. `lastPages` has the last page that each partition
 * saw, or `null` if it saw none, in the order of the plan.
 */
export function inheritedPages<P>(lastPages: (P | null)[]): (P | null)[] {
  let open: P | null = null;
  return lastPages.map((last) => {
    const inherited = open;
    open = last ?? open;
    return inherited;
  });
}
