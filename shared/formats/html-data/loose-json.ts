import { decodeHTMLStrict } from 'entities';

/** A string, a comment, a wrapper from the days of XHTML, a comma or semicolon, a bracket, or a bare word. */
const TOKEN =
  /"[^"\\]*(?:\\[\s\S][^"\\]*)*"?|'[^'\\]*(?:\\[\s\S][^'\\]*)*'?|\/\/.*|\/\*[\s\S]*?(?:\*\/|$)|<!--|-->|<!\[CDATA\[|\]\]>|[,;:{}[\]]|[\w.+@$-]+|\S/g;

/** A code that JSON would refuse for its leading zero, or round for its length. */
const CODE = /^(0\d+|\d{16,})$/;
const MAY_HOLD_LONG_CODE = /:\s*\d{16}/;

function requote(token: string): string {
  // biome-ignore lint/suspicious/noControlCharactersInRegex: they are what JSON refuses in a string
  const inner = token.slice(1, -1).replace(/\\u[\da-f]{4}|\\[\s\S]|["\0-\x1f]/gi, (found) => {
    if (/^\\(u....|["\\/bfnrt])$/.test(found)) return found;
    return JSON.stringify(found === "\\'" ? "'" : found).slice(1, -1);
  });
  return `"${inner}"`;
}

/** As a JSON list, since a script may hold several values one after the other. */
function mend(text: string): string {
  const kept = ['['];
  let depth = 0;
  for (const [token] of text.matchAll(TOKEN)) {
    if (/^(\/[/*]|<!|-->|\]\]>)/.test(token) || (token === ';' && depth === 0)) continue;
    const last = kept[kept.length - 1];
    if (token === '}' || token === ']') {
      depth--;
      if (last === ',') kept.pop();
    } else if (token === '{' || token === '[') {
      if (depth++ === 0 && (last === '}' || last === ']')) kept.push(',');
    } else if (token === ',' && /^[,[{]$/.test(last)) continue;
    kept.push(/^["']/.test(token) ? requote(token) : CODE.test(token) ? `"${token}"` : token);
  }
  if (kept.at(-1) === ',') kept.pop();
  return `${kept.join(' ')}]`;
}

function parsed(text: () => string): unknown {
  try {
    return JSON.parse(text());
  } catch {
    return undefined;
  }
}

/** Templates escape a block once too often, and now and then twice. */
const MOST_ESCAPES = 2;
const ESCAPED_QUOTE = /^[^"']*&(?:amp;)?(?:quot|apos|#0*3[49]|#x0*2[27]);/i;

/**
 * JSON as people type it into pages: with comments, stray commas, single quotes, raw line breaks in strings
 * and unknown escapes, or escaped whole as HTML or as a string. Undefined for what is broken beyond that.
 */
export function parseLooseJson(text: string, escapes = 0): unknown {
  const inner = (unescaped: unknown): unknown =>
    typeof unescaped === 'string' && escapes < MOST_ESCAPES
      ? parseLooseJson(unescaped, escapes + 1)
      : undefined;
  const strict = MAY_HOLD_LONG_CODE.test(text) ? undefined : parsed(() => text);
  if (typeof strict === 'string') return inner(strict);
  if (strict === undefined && ESCAPED_QUOTE.test(text)) return inner(decodeHTMLStrict(text));
  if (/^[\s[{]*\\"/.test(text)) return inner(parsed(() => requote(`"${text}"`)));
  return strict ?? parsed(() => mend(text));
}
