import { Kernel } from '../../../wasm/kernel.ts';
import { Fault } from '../source.ts';
import code from './outline.as.ts?embed';

const BACKSLASH = 0x5c;
const MEMBER_WORDS = 5;
/** The shortest member is `"":0,`. */
const FEWEST_BYTES_PER_MEMBER = 5;

type Checker = Kernel<{
  outline(start: number, members: number): number;
  membersEnd(): number;
  faultAt(): number;
}>;

/** A JSON object whose text has been checked, and whose parts are parsed only when asked for. */
export class Outline {
  private readonly fields = new Map<string, number>();

  /** `members` are the kernel's, for which `bytes` starts at `origin`. */
  constructor(
    readonly bytes: Buffer,
    private readonly members: Int32Array,
    private readonly origin: number,
  ) {
    for (let at = 0; at < members.length; at += MEMBER_WORDS)
      if (members[at] === 0) this.fields.set(this.keyAt(at), at);
  }

  names(): string[] {
    return [...this.fields.keys()];
  }

  /** Undefined if there is no such field. */
  field(name: string): unknown {
    const text = this.textOf(name);
    return text && JSON.parse(text.toString());
  }

  textOf(name: string): Buffer | undefined {
    const at = this.fields.get(name);
    return at === undefined ? undefined : this.valueAt(at);
  }

  /** The text of each wanted member of a field that is an object. */
  section(name: string, isWanted: (key: string) => boolean = () => true): [key: string, text: Buffer][] {
    const [start, end] = this.membersOf(name);
    const found: [string, Buffer][] = [];
    for (let at = start; at < end; at += MEMBER_WORDS) {
      const key = this.keyAt(at);
      if (isWanted(key)) found.push([key, this.valueAt(at)]);
    }
    return found;
  }

  /** The text of one member of such a field, found without decoding the keys of the others. `key` is ASCII. */
  member(name: string, key: string): Buffer | undefined {
    const { bytes, members, origin } = this;
    const [start, end] = this.membersOf(name);
    for (let at = end - MEMBER_WORDS; at >= start; at -= MEMBER_WORDS) {
      const first = members[at + 1] - origin + 1;
      let same = 0;
      while (same < key.length && bytes[first + same] === key.charCodeAt(same)) same++;
      if ((same === key.length || bytes[first + same] === BACKSLASH) && this.keyAt(at) === key)
        return this.valueAt(at);
    }
    return undefined;
  }

  /** PHP writes an empty object as `[]`. */
  private membersOf(name: string): [start: number, end: number] {
    const end = this.fields.get(name);
    if (end === undefined) return [0, 0];
    const text = this.valueAt(end);
    if (text[0] !== 0x7b && !/^(\[\s*\]|null)$/.test(text.toString('latin1', 0, 100)))
      throw new Fault(`its "${name}" is no object.`);
    let start = end;
    while (start > 0 && this.members[start - MEMBER_WORDS] === 1) start -= MEMBER_WORDS;
    return [start, end];
  }

  private keyAt(at: number): string {
    const key = this.bytes.toString(
      'utf8',
      this.members[at + 1] - this.origin + 1,
      this.members[at + 2] - this.origin - 1,
    );
    return key.includes('\\') ? JSON.parse(`"${key}"`) : key;
  }

  private valueAt(at: number): Buffer {
    return this.bytes.subarray(this.members[at + 3] - this.origin, this.members[at + 4] - this.origin);
  }
}

/** Outlines the objects of one text after another. */
export class Outliner {
  private readonly kernel: Checker = new Kernel(code);
  private text: Buffer = Buffer.alloc(0);
  private address = 0;
  private members = 0;

  load(text: Buffer): void {
    const { kernel } = this;
    kernel.clear();
    this.text = text;
    this.address = kernel.put(text);
    kernel.write(this.address + text.length, '\0');
    this.members = kernel.reserve(4 * MEMBER_WORDS * Math.ceil(text.length / FEWEST_BYTES_PER_MEMBER));
  }

  /** The object that starts at an index of the text. It is valid until the next. Throws a `Fault` where the JSON breaks. */
  objectAt(index: number): Outline {
    const { kernel, text, address, members } = this;
    const end = kernel.call.outline(address + index, members);
    if (end === 0) throw new Fault('its JSON is broken', kernel.call.faultAt() - address);
    const words = (kernel.call.membersEnd() - members) / 4;
    return new Outline(text.subarray(index, end - address), kernel.integers(members, words), address + index);
  }
}
