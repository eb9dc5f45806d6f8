import { isUtf8 } from 'node:buffer';
import type { InputError } from '../../shared/base/errors.ts';
import { countOf, excerpt } from '../../shared/base/wording.ts';
import { type ByteWindow, readHead } from '../../shared/codecs/window.ts';
import { readLines } from '../../shared/formats/lines.ts';
import type { FileInfo } from '../../shared/storage/store.ts';

/** Facts as three columns separated by tabs. */
export interface TsvSource {
  syntax: 'TSV';
  /** Every line ends in a dot, so even one that follows a bare name is no part of the name. */
  dotted: boolean;
  /** The file is one line that ends in a dot, which may be its form or a name's. */
  loneDottedLine: boolean;
}

export type OnFact = (subject: string, relation: string, object: string) => void;

const HEAD_BYTES = 32 << 10;
const NO_FACT = /^\s*(?:#(?:\s|$)|#[^\t]*$|$)/;
const HEADER = /^(?:subject|head)\t(?:predicate|relation|property)\t(?:object|tail)$/i;
const TURTLE_DIRECTIVE = /^\s*(?:@(?:prefix|base)\s|prefix\s+\S*:\s*<|base\s+<[^\t]*$)/i;
/** N-Triples may use tabs too. */
const STATEMENT = /^\s*\S+\s+<[a-z][\w+.-]*:[^>]*>\s+(?:<|"|_:).*\.\s*$/i;

/** Three names with no space at their ends, the first no comment, and perhaps a dot behind `>` or `"`. */
const USUAL_FACT = /^([^\s#]\S*)\t(\S+)\t(\S*[>"](?=\.$)|\S*[^\s.]$)/;

/** Unless the whole file is dotted, a dot that follows a bare name is part of it. */
function cellsOf(line: string, dotted: boolean): string[] {
  const trimmed = line.trim();
  const endsInDot = trimmed.endsWith('.') && (dotted || /[>"\s]/.test(trimmed.charAt(trimmed.length - 2)));
  return (endsInDot ? trimmed.slice(0, -1).trimEnd() : trimmed).split('\t').map((cell) => cell.trim());
}

/** Undefined for a file that is not made of columns, and so may be RDF. */
export async function describeTsv(file: FileInfo): Promise<TsvSource | undefined> {
  const head = await readHead(file, HEAD_BYTES);
  const whole = head
    .toString()
    .split(/[\r\n]+/)
    .slice(0, head.length < HEAD_BYTES ? undefined : -1);
  const lines = whole.filter((line) => !NO_FACT.test(line) && !HEADER.test(line.trim()));
  const inColumns = lines.filter((line) => /^[^\t]+\t[^\t]+\t/.test(line) && !/[;,]\s*$/.test(line));
  const notRdf = inColumns.filter((line) => !STATEMENT.test(line));
  if (2 * notRdf.length < Math.max(1, lines.length) || lines.some((line) => TURTLE_DIRECTIVE.test(line)))
    return undefined;
  const dotted = inColumns.every((line) => /\.\s*$/.test(line));
  return { syntax: 'TSV', dotted, loneDottedLine: dotted && inColumns.length === 1 };
}

/** Yields whenever the window is used up. */
export function readTsv(
  window: ByteWindow,
  { dotted }: TsvSource,
  onFact: OnFact,
  skip: (error: InputError) => void,
): AsyncGenerator<void> {
  return readLines(window, (start, end) => {
    const line = window.bytes.toString('utf8', start, end);
    const usual = USUAL_FACT.exec(line);
    if (usual && !line.includes('\ufffd') && !HEADER.test(line)) return onFact(usual[1], usual[2], usual[3]);
    if (NO_FACT.test(line) || HEADER.test(line.trim())) return;
    const cells = cellsOf(line, dotted);
    if (line.includes('\ufffd') && !isUtf8(window.bytes.subarray(start, end))) {
      skip(window.error(start, `the line ${excerpt(line)} is not UTF-8. Save the file as UTF-8.`));
    } else if (cells.length !== 3 || cells.includes('')) {
      const found = countOf(cells.filter(Boolean).length, 'column');
      skip(
        window.error(
          start,
          `the line ${excerpt(line)} has ${found}, where subject, relation and object belong, separated by tabs.`,
        ),
      );
    } else onFact(cells[0], cells[1], cells[2]);
  });
}
