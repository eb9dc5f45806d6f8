import { isUtf8 } from 'node:buffer';
import type { InputError } from '../../../shared/base/errors.ts';
import { countOf, excerpt } from '../../../shared/base/wording.ts';
import type { ByteWindow } from '../../../shared/codecs/window.ts';
import { readLines } from '../../../shared/formats/lines.ts';
import { nameKey } from '../../../shared/formats/tables/csv-header.ts';

/** Facts as columns separated by tabs. */
export interface TsvSource {
  syntax: 'TSV';
  /** Every line ends in a dot, so even one that follows a bare name is no part of the name. */
  dotted: boolean;
  /** The file is one line that ends in a dot, which may be its form or a name's. */
  loneDottedLine: boolean;
  /** Where subject, relation and object stand, and among how many columns. */
  places: number[];
  width: number;
  /** The cells of the header, as `headerKey` gives them. */
  header?: string;
}

export type OnFact = (subject: string, relation: string, object: string) => void;

/** What a header may call each part of a fact. */
export const COLUMN_NAMES = {
  subject: [
    'subject',
    'head',
    'source',
    'from',
    'subj',
    'head entity',
    'head id',
    'subject id',
    'node1',
    'entity1',
    'e1',
  ],
  relation: [
    'predicate',
    'relation',
    'property',
    'rel',
    'pred',
    'relation type',
    'relation id',
    'property id',
    'label',
  ],
  object: [
    'object',
    'tail',
    'target',
    'to',
    'obj',
    'tail entity',
    'tail id',
    'object id',
    'node2',
    'entity2',
    'e2',
  ],
};

const NO_FACT = /^\s*(?:#(?:\s|$)|#[^\t]*$|$)/;
const USUAL_HEADER = /^(?:subject|head)\t(?:predicate|relation|property)\t(?:object|tail)$/i;
const TURTLE_DIRECTIVE = /^\s*(?:@(?:prefix|base)\s|prefix\s+\S*:\s*<|base\s+<[^\t]*$)/i;
/** N-Triples may use tabs too. */
const STATEMENT = /^\s*\S+\s+<[a-z][\w+.-]*:[^>]*>\s+(?:<|"|_:).*\.\s*$/i;
/** YAGO's own ids. A fact without one leaves the cell empty. */
const YAGO_ID = /^(?:<id_[^>]*>|#\w+|)$/;
/** A cell: quoted as R and spreadsheets do it, in which case it may hold tabs, or as it stands. */
const CELL = / *"((?:[^"\\]|\\"(?![\t]|$)|""|\\)*)" *(?=\t|$)|[^\t]*/y;

/** Three names with no space at their ends, the first no comment, and perhaps a dot behind `>` or `"`. */
const USUAL_FACT = /^([^\s#"]\S*)\t([^\s"]\S*)\t([^\s"]\S*[>"](?=\.$)|(?!")\S*[^\s.]$)/;

const headerKey = (cells: string[]): string => cells.map(nameKey).filter(Boolean).join();

/** A relation is never a literal, so one in quotes shows that the writer quoted every cell. */
function unquoted(line: string, relationPlace: number): string[] {
  const cells: RegExpExecArray[] = [];
  for (CELL.lastIndex = 0; CELL.lastIndex <= line.length; CELL.lastIndex++)
    cells.push(CELL.exec(line) as RegExpExecArray);
  const quotesAll = cells[Math.min(relationPlace, cells.length - 1)][1] !== undefined;
  return cells.map(([whole, inner]) =>
    inner !== undefined && (quotesAll || /""|\t/.test(inner))
      ? inner.replace(/""|\\"/g, '"').replaceAll('\t', ' ')
      : whole,
  );
}

/** Unless the whole file is dotted, a dot that follows a bare name is part of it. */
function cellsOf(line: string, dotted: boolean, relationPlace = 1): string[] {
  const trimmed = line.trimEnd();
  const endsInDot = trimmed.endsWith('.') && (dotted || /[>"\s]/.test(trimmed.charAt(trimmed.length - 2)));
  const text = endsInDot ? trimmed.slice(0, -1).trimEnd() : trimmed;
  return (text.includes('"') ? unquoted(text, relationPlace) : text.split('\t')).map((cell) => cell.trim());
}

function placesIn(cells: string[]): number[] | undefined {
  const keys = cells.map(nameKey);
  const places = Object.values(COLUMN_NAMES).map(
    (all) => all.map((name) => keys.indexOf(nameKey(name))).find((place) => place >= 0) ?? -1,
  );
  return places.includes(-1) ? undefined : places;
}

/** Whether rows of four cells or more start with an id: it never repeats, and the relation comes third. */
function startWithIds(rows: string[][]): boolean {
  const wide = rows.filter((cells) => cells.length > 3);
  const distinct = (place: number): number => new Set(wide.map((cells) => cells[place])).size;
  if (2 * wide.length <= rows.length) return false;
  if (wide.every(([id]) => YAGO_ID.test(id))) return true;
  return (
    wide.length > 1 &&
    distinct(0) === wide.length &&
    wide.every(([id]) => /\d/.test(id)) &&
    distinct(2) < distinct(1)
  );
}

/** `lines` are the first of a file. Undefined if they are not made of columns, and so may be RDF. */
export function describeTsv(first: string[]): TsvSource | undefined {
  const all = first.filter((line) => !NO_FACT.test(line));
  const names = cellsOf(all[0] ?? '', false);
  const named = placesIn(names);
  const lines = named ? all.slice(1) : all;
  const inColumns = lines.filter((line) => /^\t?[^\t]+\t[^\t]+\t/.test(line) && !/[;,]\s*$/.test(line));
  const notRdf = inColumns.filter((line) => !STATEMENT.test(line));
  if (
    !named &&
    (2 * notRdf.length < Math.max(1, lines.length) || lines.some((line) => TURTLE_DIRECTIVE.test(line)))
  )
    return undefined;
  const dotted = inColumns.length > 0 && inColumns.every((line) => /\.\s*$/.test(line));
  const source = { syntax: 'TSV' as const, dotted, loneDottedLine: dotted && inColumns.length === 1 };
  const rows = inColumns.map((line) => cellsOf(line, dotted));
  if (named) {
    // R's header has no cell for the names of its rows.
    const shift = rows.length > 0 && rows.every((cells) => cells.length === names.length + 1) ? 1 : 0;
    return {
      ...source,
      places: named.map((place) => place + shift),
      width: names.length + shift,
      header: headerKey(names),
    };
  }
  // YAGO's fifth column repeats the object as a number.
  return startWithIds(rows)
    ? { ...source, places: [1, 2, 3], width: 5 }
    : { ...source, places: [0, 1, 2], width: 3 };
}

/** Yields whenever the window is used up. */
export function readTsv(
  window: ByteWindow,
  { dotted, places, width, header }: TsvSource,
  onFact: OnFact,
  skip: (error: InputError) => void,
): AsyncGenerator<void> {
  const isUsual =
    width === 3 &&
    places.join() === '0,1,2' &&
    (header ?? 'head,relation,tail').match(/^(subject|head),(predicate|relation|property),(object|tail)$/);
  return readLines(window, (start, end) => {
    const line = window.bytes.toString('utf8', start, end);
    const usual = isUsual && USUAL_FACT.exec(line);
    if (usual && !line.includes('\ufffd') && !USUAL_HEADER.test(line))
      return onFact(usual[1], usual[2], usual[3]);
    if (NO_FACT.test(line)) return;
    let cells = cellsOf(line, dotted, places[1]);
    const couldBeHeader =
      header !== undefined && nameKey(cells.at(-1) ?? '') === header.slice(header.lastIndexOf(',') + 1);
    if ((couldBeHeader && headerKey(cells) === header) || USUAL_HEADER.test(cells.join('\t'))) return;
    // Without a header, facts with an id and facts without may be mixed.
    if (!header && width === 3 && cells.length > 3 && YAGO_ID.test(cells[0])) cells = cells.slice(1, 4);
    if (!header && width > 3 && cells.length === 3 && !YAGO_ID.test(cells[0])) cells.unshift('');
    const [subject, relation, object] = places.map((place) => cells[place]);
    if (line.includes('\ufffd') && !isUtf8(window.bytes.subarray(start, end))) {
      skip(window.error(start, `the line ${excerpt(line)} is not UTF-8. Save the file as UTF-8.`));
    } else if (cells.length > width || !subject || !relation || !object) {
      const found = countOf(cells.filter(Boolean).length, 'column');
      const advice =
        cells.length > width && !header
          ? ' If the file has other columns too, add a header that names them.'
          : '';
      skip(
        window.error(
          start,
          `the line ${excerpt(line)} has ${found}, where subject, relation and object belong, separated by tabs.${advice}`,
        ),
      );
    } else onFact(subject, relation, object);
  });
}
