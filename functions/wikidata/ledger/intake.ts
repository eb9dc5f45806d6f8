// What `extract` keeps for a ledger: the extent of the dump, each page's latest text, and any text whose parent may
// be in an earlier dump.
import { deflateRawSync } from 'node:zlib';
import { byPage, type PageWriter } from '../../../shared/engine/api/pages.ts';
import type { StageRun, Target } from '../../../shared/engine/api/stage.ts';
import { type Revision, revisionLayout } from '../../../shared/formats/mediawiki/revision.ts';
import { layout } from '../../../shared/formats/rows.ts';
import type { Extracted } from '../inputs/extracted.ts';
import { inTimeOrder } from '../linking/linked.ts';
import { extentOf, joinExtents, NO_REVISIONS } from './dumps.ts';
import type { LedgerOptions } from './options.ts';
import { addsToLedger, extents } from './stages/open.ts';

/** A revision whose text is deflated. */
interface Text {
  revision: Revision;
  lacksParent: boolean;
}

export const texts = byPage(
  'texts',
  layout.row<Text>({ revision: revisionLayout, lacksParent: layout.boolean }),
  {
    page: layout.string,
    unknown: '',
    key: (title) => title,
    order: (a, b) => inTimeOrder(a.revision, b.revision),
  },
);

/** Most texts are small, and then zlib takes longer to clear its usual tables than to fill them. */
const deflate = (text: Buffer): Buffer =>
  deflateRawSync(text, { level: 2, memLevel: text.length < 16 << 10 ? 5 : 8 });

interface Intake {
  begin(title: string): void;
  /** A row of `--history` has no revision. */
  add(row: Extracted, revision?: Revision): void;
}

class Picker implements Intake {
  extent = NO_REVISIONS;
  isHistory = false;
  private latest: Revision | undefined;
  /** Holds the latest text, since the reader writes over its own. */
  private room = Buffer.alloc(0);

  constructor(private readonly out: PageWriter<string, Text>) {}

  begin(title: string): void {
    this.flush();
    this.out.begin(title);
  }

  add(row: Extracted, revision?: Revision): void {
    this.extent = joinExtents(this.extent, extentOf(row));
    this.isHistory = row.isPast;
    const text = row.entity && revision?.escapedText;
    if (!text) return;
    const lacksParent = !row.diff && revision.parentId > 0;
    if (lacksParent) this.send(revision, lacksParent);
    if (this.latest && inTimeOrder(revision, this.latest) < 0) return;
    if (text.length > this.room.length) this.room = Buffer.allocUnsafe(2 * text.length);
    this.latest = {
      ...revision,
      escapedText: lacksParent ? null : this.room.subarray(0, text.copy(this.room)),
    };
  }

  flush(): void {
    if (this.latest) this.send(this.latest, false);
    this.latest = undefined;
  }

  private send(revision: Revision, lacksParent: boolean): void {
    const { escapedText } = revision;
    if (escapedText)
      this.out.add({ revision: { ...revision, escapedText: deflate(escapedText) }, lacksParent });
  }
}

export const intake: Target<Intake> = {
  asTarget: [texts, extents].flatMap(({ asTarget = [] }) => asTarget),
  async open(run) {
    if (!addsToLedger(run as StageRun<LedgerOptions>))
      return { writer: { begin() {}, add() {} }, async close() {} };
    const [ofTexts, ofExtents] = [await texts.open(run), await extents.open(run)];
    const writer = new Picker(ofTexts.writer);
    return {
      writer,
      buffer: ofTexts.buffer,
      async close() {
        writer.flush();
        ofExtents.writer.add({ ...writer.extent, isHistory: writer.isHistory });
        await ofTexts.close();
        await ofExtents.close();
      },
    };
  },
};
