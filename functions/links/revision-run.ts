import { ByteReader, ByteWriter } from '../../shared/formats/bytes.ts';
import { layout, type ValueOf } from '../../shared/formats/rows.ts';
import type { Infobox, Passage, Scan } from '../../shared/formats/wikitext/scanner.ts';
import { RELATIVE } from '../../shared/formats/wikitext/titles.ts';

/** A part of a revision, which many revisions share: its infobox, or some neighbouring links. */
const piece = layout.row({
  /** Words, with a space between them. */
  text: layout.string,
  /** The first word and the end of each context, in turn. An infobox is one context. */
  bounds: layout.list(layout.number),
  targets: layout.list(layout.string),
});
export type Piece = ValueOf<typeof piece>;

const redirect = layout.row({ target: layout.stringOrNull, keyword: layout.string, certain: layout.boolean });

const storedRevision = layout.row({
  /** NaN in a file made for Special:Import. */
  id: layout.number,
  timestamp: layout.number,
  /** `null` if the text does not start like one. */
  redirect: layout.orNull(redirect),
  /** `null` if the text is deleted. */
  pieces: layout.orNull(layout.list(layout.number)),
});
type StoredRevision = ValueOf<typeof storedRevision>;

const pieces = layout.list(piece);
const revisions = layout.list(storedRevision);

export interface Revision extends Omit<StoredRevision, 'pieces'> {
  /** The infobox, then the links in order. */
  pieces: Piece[] | null;
}

/** Consecutive revisions of a page as one task read them, each distinct piece stored once. */
export class RevisionRunWriter {
  private readonly out = new ByteWriter();
  private readonly revisions: StoredRevision[] = [];
  private readonly byObject = new WeakMap<Infobox | Passage, number>();
  private readonly pieces: Piece[] = [];
  /** Roughly, in bytes. */
  size = 0;

  /** `scan` is `null` for a revision whose text is deleted. */
  add(id: number, timestamp: number, scan: Scan | null): void {
    const parts = scan?.infobox ? [scan.infobox, ...scan.passages] : scan?.passages;
    this.revisions.push({
      id,
      timestamp,
      redirect: scan?.redirect ?? null,
      pieces: parts?.map((part) => this.byObject.get(part) ?? this.store(part)) ?? null,
    });
    this.size += 20 + 2 * (parts?.length ?? 0);
  }

  finish(): Uint8Array {
    pieces.write(this.out, this.pieces);
    revisions.write(this.out, this.revisions);
    return this.out.bytes;
  }

  private store(part: Infobox | Passage): number {
    const text = part.words.join(' ');
    const links = 'links' in part ? part.links : undefined;
    const bounds = links?.flatMap(({ start, end }) => [start, end]) ?? [0, part.words.length];
    this.byObject.set(part, this.pieces.length);
    this.size += text.length + 10 * bounds.length;
    return this.pieces.push({ text, bounds, targets: links?.map(({ target }) => target) ?? [] }) - 1;
  }
}

type Resolve = (relative: string) => string | null;

/** `null` if none of its links is left. */
function resolved(piece: Piece, resolve: Resolve): Piece | null {
  if (!piece.targets.some((target) => target.startsWith(RELATIVE))) return piece;
  const all = piece.targets.map((target) => (target.startsWith(RELATIVE) ? resolve(target) : target));
  const targets = all.filter((target) => target !== null);
  const bounds = piece.bounds.filter((_, i) => all[i >> 1] !== null);
  return targets.length > 0 ? { text: piece.text, bounds, targets } : null;
}

/** Relative links are resolved only now, since the task that scanned them may not have seen their page's title. */
export function readRevisionRun(bytes: Uint8Array, resolve: Resolve): Revision[] {
  const reader = new ByteReader(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
  const stored = pieces.read(reader).map((piece) => resolved(piece, resolve));
  return revisions.read(reader).map((revision) => ({
    ...revision,
    pieces: revision.pieces?.map((index) => stored[index]).filter((piece) => piece !== null) ?? null,
  }));
}

export const wordsIn = ({ text }: Piece): string[] => (text === '' ? [] : text.split(' '));
