import { isUtf8 } from 'node:buffer';
import { instantiate } from '../../wasm/load.ts';
import { decodeText, escapeText } from '../mediawiki/escapes.ts';
import { ENTITY_COUNTS, type Entity, parseEntity, termOf } from './entity.ts';
import wasm from './scan.as.ts?embed';

interface Kernel {
  memory: WebAssembly.Memory;
  MAX_TEXT_BYTES: WebAssembly.Global;
  KEY: WebAssembly.Global;
  nextText(): number;
  scan(length: number): number;
  findPart(role: number, keyLength: number): number;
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

/** Reads the entities of a dump. It is fastest on an item's revisions in order, and gives the same in any order. */
export class EntityScanner {
  private readonly kernel: Kernel;
  private readonly bytes: Buffer;
  private readonly words: Int32Array;
  private readonly maxTextBytes: number;

  constructor() {
    this.kernel = instantiate<Kernel>(wasm);
    this.bytes = Buffer.from(this.kernel.memory.buffer);
    this.words = new Int32Array(this.kernel.memory.buffer);
    this.maxTextBytes = this.kernel.MAX_TEXT_BYTES.value;
  }

  /** The entity in a revision's escaped text. Its labels and sitelinks can be asked for until the next call. */
  read(escapedText: Buffer): Entity {
    const entity = this.scan(escapedText);
    if (entity) return entity;
    // A text that was declined for its XML alone gets a second try, so that escaping changes no fingerprint.
    const json = decodeText(escapedText).trim();
    return (json.startsWith('{"type"') && this.scan(Buffer.from(escapeText(json)))) || parseEntity(json);
  }

  /** The fast path alone. Undefined for a text that it declines. */
  scan(escapedText: Buffer): Entity | undefined {
    const { kernel, words } = this;
    if (escapedText.length > this.maxTextBytes) return undefined;
    this.bytes.set(escapedText, kernel.nextText());
    const counters = kernel.scan(escapedText.length) / 4;
    if (counters === 0 || (words[counters + Role.nonAscii] > 0 && !isUtf8(escapedText))) return undefined;
    return {
      summary: {
        bytes: escapedText.length - words[counters + Role.escapeBytes],
        counts: ENTITY_COUNTS.map((_, i) => words[counters + i]),
        hasBirthDate: words[counters + Role.birthDate] > 0,
        hasDeathDate: words[counters + Role.deathDate] > 0,
        instanceOf: words[counters + Role.instanceOf],
        fingerprint: words[counters + Role.fingerprint] >>> 2,
      },
      label: this.label,
      sitelinkTitle: this.sitelinkTitle,
    };
  }

  private readonly label = (language: string): string | null => this.term(Role.label, language);
  private readonly sitelinkTitle = (site: string): string | null => this.term(Role.sitelink, site);

  private term(role: number, key: string): string | null {
    const keyLength = this.bytes.write(key, this.kernel.KEY.value, LONGEST_KEY);
    const part = this.kernel.findPart(role, keyLength) / 4;
    if (part === 0) return null;
    const start = this.words[part];
    return termOf(JSON.parse(decodeText(this.bytes.subarray(start, start + this.words[part + 1]))));
  }
}
