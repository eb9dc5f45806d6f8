import { printable } from '../base/wording.ts';

/** For an element or a quoted attribute. XML has no way to write control characters, so they are spelled out. */
export const xmlText = (text: string): string =>
  printable(text).replace(/[&<>"\ufffe\uffff]/g, (character) =>
    character > '>' ? `\\u${character.charCodeAt(0).toString(16)}` : `&#${character.charCodeAt(0)};`,
  );
