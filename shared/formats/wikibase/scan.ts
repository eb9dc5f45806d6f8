import { isUtf8 } from 'node:buffer';
import { instantiate } from '../../wasm/load.ts';
import { decodeText, escapeText } from '../mediawiki/escapes.ts';
import { checkCounts, ENTITY_COUNTS, type Entity, parseEntity } from './entity.ts';
import { checkEntityBytes, MAX_ENTITY_BYTES, noParts, type Parts, SECTIONS, termOf } from './parts.ts';
import wasm from './scan.as.ts?embed';

interface Kernel {
  memory: WebAssembly.Memory;
  MAX_TEXT_BYTES: WebAssembly.Global;
  KEY: WebAssembly.Global;
  SCRATCH: WebAssembly.Global;
  nextText(): number;
  scan(length: number): number;
  findPart(role: number, keyLength: number): number;
  countStatements(keyLength: number): number;
  pairMovedParts(): void;
  writeUnpaired(ofEarlier: boolean): number;
  writeEarlierTerms(): number;
}

/** The kernel's counters. The first ten are `ENTITY_COUNTS`. */
const Role = {
  label: 0,
  sitelink: 5,
  birthDate: 10,
  deathDate: 11,
  instanceOf: 12,
  escapeBytes: 13,
  nonAscii: 14,
  fingerprint: 15,
};
const LONGEST_KEY = 200;

const AMPERSAND = 0x26;
const SEMICOLON = 0x3b;

/** An entity beside the one before it. All but `before` and `after` can be asked for until the next is read. */
export interface Comparison {
  entity: Entity;
  /** At least the members that the other entity lacks. */
  before: Parts;
  after: Parts;
  /** At least every term and sitelink of the earlier entity. */
  earlierTerms(): Parts;
}

/** Counts an XML entity as one byte, and stops past the limit, so that a huge text is refused undecoded. */
function leastJsonBytes(escaped: Buffer): number {
  let bytes = 0;
  for (let at = 0; at < escaped.length && bytes <= MAX_ENTITY_BYTES; at++, bytes++)
    if (escaped[at] === AMPERSAND) while (at < escaped.length && escaped[at] !== SEMICOLON) at++;
  return bytes;
}

const plainParts = (escapedText: Buffer): Parts => parseEntity(decodeText(escapedText).trim()).parts;

/** Reads the entities of a dump. It is fastest on an item's revisions in order, and gives the same in any order. */
export class EntityScanner {
  private readonly kernel: Kernel;
  private readonly bytes: Buffer;
  private readonly words: Int32Array;
  private readonly maxTextBytes: number;
  private readonly key: number;
  private readonly scratch: number;
  /** Those of the entity last read, if the kernel declined it. */
  private parsed: Parts | undefined;

  constructor() {
    this.kernel = instantiate<Kernel>(wasm);
    this.bytes = Buffer.from(this.kernel.memory.buffer);
    this.words = new Int32Array(this.kernel.memory.buffer);
    this.maxTextBytes = this.kernel.MAX_TEXT_BYTES.value;
    this.key = this.kernel.KEY.value;
    this.scratch = this.kernel.SCRATCH.value;
  }

  /** The entity in a revision's escaped text. Its labels and sitelinks can be asked for until the next call. */
  read(escapedText: Buffer): Entity {
    if (escapedText.length > MAX_ENTITY_BYTES) checkEntityBytes(leastJsonBytes(escapedText));
    const entity = this.scan(escapedText);
    if (entity) return entity;
    // A text that was declined for its XML alone gets a second try, so that escaping changes no fingerprint.
    const json = decodeText(escapedText).trim();
    const scanned = json.startsWith('{"type"') && this.scan(Buffer.from(escapeText(json)));
    if (scanned) return scanned;
    const parsed = parseEntity(json);
    this.parsed = parsed.parts;
    return parsed;
  }

  /** Reads a text, and sets it beside `earlierText`, which must be the one that was read last. */
  readAfter(earlierText: Buffer, escapedText: Buffer): Comparison {
    const { kernel, parsed: earlier } = this;
    const entity = this.read(escapedText);
    if (earlier || this.parsed) {
      const before = earlier ?? plainParts(earlierText);
      return { entity, before, after: this.parsed ?? plainParts(escapedText), earlierTerms: () => before };
    }
    kernel.pairMovedParts();
    return {
      entity,
      before: this.written(kernel.writeUnpaired(true)),
      after: this.written(kernel.writeUnpaired(false)),
      earlierTerms: this.earlierTerms,
    };
  }

  /** The fast path alone. Undefined for a text that it declines. */
  scan(escapedText: Buffer): Entity | undefined {
    const { kernel, words } = this;
    if (escapedText.length > this.maxTextBytes) return undefined;
    this.bytes.set(escapedText, kernel.nextText());
    const counters = kernel.scan(escapedText.length) / 4;
    if (counters === 0 || (words[counters + Role.nonAscii] > 0 && !isUtf8(escapedText))) return undefined;
    const bytes = escapedText.length - words[counters + Role.escapeBytes];
    const counts = ENTITY_COUNTS.map((_, i) => words[counters + i]);
    checkEntityBytes(bytes);
    checkCounts(counts);
    this.parsed = undefined;
    return {
      summary: {
        bytes,
        counts,
        hasBirthDate: words[counters + Role.birthDate] > 0,
        hasDeathDate: words[counters + Role.deathDate] > 0,
        instanceOf: words[counters + Role.instanceOf],
        fingerprint: words[counters + Role.fingerprint] >>> 2,
      },
      label: this.label,
      sitelinkTitle: this.sitelinkTitle,
      statementCount: this.statementCount,
    };
  }

  private readonly label = (language: string): string | null => this.term(Role.label, language);
  private readonly sitelinkTitle = (site: string): string | null => this.term(Role.sitelink, site);
  private readonly statementCount = (property: string): number =>
    this.kernel.countStatements(this.bytes.write(property, this.key, LONGEST_KEY));
  private readonly earlierTerms = (): Parts => this.written(this.kernel.writeEarlierTerms());

  /** The parts that the kernel has just written out. */
  private written(end: number): Parts {
    const parts = noParts();
    if (end === this.scratch) return parts;
    const flat: unknown[] = JSON.parse(`[${this.bytes.toString('utf8', this.scratch, end - 1)}]`);
    for (let i = 0; i < flat.length; i += 3)
      parts[SECTIONS[flat[i] as number]].push([flat[i + 1] as string, flat[i + 2]]);
    return parts;
  }

  private term(role: number, key: string): string | null {
    const keyLength = this.bytes.write(key, this.key, LONGEST_KEY);
    const part = this.kernel.findPart(role, keyLength) / 4;
    if (part === 0) return null;
    const start = this.words[part];
    return termOf(JSON.parse(decodeText(this.bytes.subarray(start, start + this.words[part + 1]))));
  }
}
