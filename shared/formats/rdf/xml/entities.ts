import { excerpt, formatCount } from '../../../base/wording.ts';
import { type Declarations, Fault } from '../source.ts';

/** In one record, entities may give this many characters, and `EXPANSION_PER_BYTE` more for each byte read. */
export const FREE_EXPANSION = 65_536;
const EXPANSION_PER_BYTE = 20;
const MAX_ENTITY_DEPTH = 32;

const PREDEFINED = new Map(Object.entries({ lt: '<', gt: '>', amp: '&', quot: '"', apos: "'" }));
const REFERENCE = /&([^\s&;<]*)(;?)/g;

const tooLarge = (index: number): Fault =>
  new Fault(
    `entities expand past the limit of ${formatCount(FREE_EXPANSION)} characters a record, ` +
      `plus ${EXPANSION_PER_BYTE} for each of its bytes.`,
    index,
  );

/** The character of `#65` or `#x41`. */
export function characterOf(reference: string, index: number): string {
  const code = /^#(\d+|x[0-9a-fA-F]+)$/.test(reference) ? Number(`0${reference.slice(1)}`) : 0;
  if (code === 0 || code > 0x10ffff || (code >= 0xd800 && code <= 0xdfff)) {
    throw new Fault(`${excerpt(`&${reference};`)} is no character.`, index);
  }
  return String.fromCodePoint(code);
}

/** Turns text and attribute values as they are written into what they mean. */
export class Entities {
  private readonly declared: Map<string, string | null>;
  private readonly inText = new Map<string, string>();
  private readonly inAttributes = new Map<string, string>();
  private recordStart = 0;
  private spent = 0;

  constructor(declarations: Declarations) {
    // The first declaration of a name is the one that binds.
    this.declared = new Map(declarations.toReversed());
  }

  startRecord(index: number): void {
    this.recordStart = index;
    this.spent = 0;
  }

  /** `index` is where the text starts, and its line ends are already line feeds. */
  decode(text: string, inAttribute: boolean, index: number, depth = 0): string {
    const spaced = inAttribute ? text.replace(/[\t\n\r]/g, ' ') : text;
    if (!spaced.includes('&')) return spaced;
    const allowed = FREE_EXPANSION + EXPANSION_PER_BYTE * (index + text.length - this.recordStart);
    let grown = 0;
    return spaced.replace(REFERENCE, (whole, name: string, semicolon: string) => {
      if (!name || !semicolon)
        throw new Fault(`the "&" of ${excerpt(whole)} must be written as &amp;.`, index);
      const character = name[0] === '#' ? characterOf(name, index) : PREDEFINED.get(name);
      if (character !== undefined) return character;
      const expanded = this.expand(name, inAttribute, index, depth);
      grown += expanded.length;
      if (depth === 0) this.spent += expanded.length;
      if (depth === 0 ? this.spent > allowed : grown > FREE_EXPANSION) throw tooLarge(index);
      return expanded;
    });
  }

  private expand(name: string, inAttribute: boolean, index: number, depth: number): string {
    const known = inAttribute ? this.inAttributes : this.inText;
    let expanded = known.get(name);
    if (expanded !== undefined) return expanded;
    const text = this.declared.get(name);
    const refuse = (cause: string): Fault => new Fault(`the entity ${excerpt(`&${name};`)} ${cause}.`, index);
    if (text === undefined) throw refuse('is not declared in the file');
    if (text === null) throw refuse('is external, and Winnower never fetches those');
    if (text.includes('<')) throw refuse('holds markup, which Winnower does not expand');
    if (depth >= MAX_ENTITY_DEPTH)
      throw refuse(`refers to itself, or lies over ${MAX_ENTITY_DEPTH} entities deep`);
    expanded = this.decode(text, inAttribute, index, depth + 1);
    known.set(name, expanded);
    return expanded;
  }
}
