// Rules as `rules.tsv` holds them, or as any version of AMIE prints them, between its other messages.
import { isUtf8 } from 'node:buffer';
import { excerpt } from '../../../shared/base/wording.ts';
import type { ByteWindow } from '../../../shared/codecs/window.ts';
import { readLines } from '../../../shared/formats/lines.ts';
import { Fault, type Listener, NOT_UTF8 } from '../../../shared/formats/rdf/source.ts';
import { layout, type ValueOf } from '../../../shared/formats/rows.ts';
import { nameKey } from '../../../shared/formats/tables/csv-header.ts';
import { MOST_ATOMS, MOST_VARIABLES } from '../mining/matcher.ts';
import { type Atom, canonical, type Measured, X, Y } from '../mining/rule.ts';
import { AMIE_COLUMNS, RANKING_COLUMNS } from '../notation.ts';
import { CONFIDENCES } from '../prediction/ranking.ts';

const { row, list, string, number, boolean } = layout;

/** Each atom is its three terms, and the head comes first. `rankedBy` is empty unless validation facts chose the rule. */
export const savedRuleLayout = row({
  atoms: list(list(string)),
  support: number,
  bodySize: number,
  pcaBodySize: number,
  distinct: boolean,
  savedFigures: string,
  rankedBy: string,
  discount: number,
});
export type SavedRule = ValueOf<typeof savedRuleLayout>;

const COLUMNS = [...AMIE_COLUMNS, ...RANKING_COLUMNS].map(nameKey);
const OLDER_NAMES: Record<string, string> = {
  stdconfidence: 'standardconfidence',
  positiveexamples: 'support',
};

/** A literal may hold anything. AMIE parts other terms by two spaces, so a name may hold one. */
const LITERAL = String.raw`"(?:[^"\\]|\\.)*"\S*(?=\s|$)`;
const TERMS = [
  new RegExp(String.raw`${LITERAL}|=>|\S+(?: (?!=>)\S+)*`, 'g'),
  new RegExp(String.raw`${LITERAL}|\S+`, 'g'),
];

export const isVariableName = (term: string): boolean => /^\?\w+$/.test(term);

function atomsOf(text: string): string[][] {
  const terms = TERMS.map((pattern): string[] => text.match(pattern) ?? []).find(
    (all) => all.length % 3 === 1 && all.length > 4 && all.indexOf('=>') === all.length - 4,
  );
  if (!terms) throw new Fault('is not of the form "?a  relation  ?b   => ?b  relation  ?a".');
  const [head, ...body] = [
    terms.length - 3,
    ...Array.from({ length: (terms.length - 4) / 3 }, (_, i) => 3 * i),
  ].map((at) => terms.slice(at, at + 3));
  const variables = head.filter(isVariableName);
  const others = new Set(body.flat().filter((term) => isVariableName(term) && !head.includes(term)));
  if (body.length > MOST_ATOMS || others.size + 2 > MOST_VARIABLES)
    throw new Fault(
      `is past the limit of ${MOST_ATOMS} atoms and ${MOST_VARIABLES - 2} variables beside those of its head.`,
    );
  if ([head, ...body].some(([, relation]) => isVariableName(relation)))
    throw new Fault('has a variable for a relation.');
  if (variables.length === 0 || head[0] === head[2])
    throw new Fault('needs a head with one variable, or two different ones.');
  if (!variables.every((variable) => body.flat().includes(variable)))
    throw new Fault('has a variable in its head that its body lacks.');
  return [head, ...body];
}

/** `cells` are in the order of `COLUMNS`. */
function ruleOf(cells: string[]): SavedRule {
  const atoms = atomsOf(cells[0]);
  // AMIE writes numbers as the machine's locale does.
  const figures = cells
    .slice(1, AMIE_COLUMNS.length)
    .map((cell) => cell.replace(/^(-?\d+),(\d+(?:E-?\d+)?)$/, '$1.$2'));
  const [, , pca, support, bodySize, pcaSize] = figures.map((cell) =>
    cell === '' ? Number.NaN : Number(cell),
  );
  const pcaBodySize = pcaSize > 0 ? pcaSize : support / pca;
  if (!(support > 0 && pcaBodySize >= support && pcaBodySize < Infinity))
    throw new Fault('lacks its support, or its PCA body size or confidence, in the cells that follow it.');
  const [rankedBy, discount, distinct] = cells.slice(AMIE_COLUMNS.length);
  if (rankedBy && !(Object.hasOwn(CONFIDENCES, rankedBy) && Number(discount) >= 0 && Number(discount) <= 1))
    throw new Fault(
      `must be ranked by ${Object.keys(CONFIDENCES).join(' or ')}, with a discount from 0 to 1.`,
    );
  return {
    atoms,
    support,
    // Unless asked, AMIE does not count it.
    bodySize: Math.max(bodySize || 0, pcaBodySize),
    pcaBodySize,
    distinct: distinct.toLowerCase() === 'true',
    savedFigures: figures.join('\t'),
    rankedBy,
    discount: Number(discount),
  };
}

/** A spreadsheet, R or pandas may have saved the file again, with quotes around its cells. */
function cellsOf(line: string, separator: string): string[] {
  const cell = new RegExp(`${separator}(?:"((?:[^"]|"")*)"(?=${separator}|$)|([^${separator}]*))`, 'g');
  return Array.from((separator + line).matchAll(cell), ([, quoted, bare]) =>
    (bare ?? quoted.replaceAll('""', '"')).trim(),
  );
}

/** Reads a whole file, and yields whenever the window is used up. */
export function readSavedRules(
  window: ByteWindow,
  listener: Listener,
  onRule: (rule: SavedRule) => void,
): AsyncGenerator<void> {
  let places = COLUMNS.map((_, i) => (i < AMIE_COLUMNS.length ? i : -1));
  let [line, separator] = [0, '\t'];
  return readLines(window, (start, end) => {
    line++;
    const text = window.bytes.toString('utf8', start, end);
    separator = /(?:^|[\t,;])"?Rule"?([\t,;])/i.exec(text.includes('=>') ? '' : text)?.[1] ?? separator;
    const cells = cellsOf(text, separator);
    const keys = cells.map(nameKey).map((key) => (Object.hasOwn(OLDER_NAMES, key) ? OLDER_NAMES[key] : key));
    if (cells.length > 1 && keys.includes('rule') && !text.includes('=>'))
      places = COLUMNS.map((key) => keys.indexOf(key));
    // Any other line is one of AMIE's messages.
    else if (text.includes('=>') || /\?\w+\s.*\t/.test(text.slice(0, 1000))) {
      const own = places.map((place) => cells[place] ?? '');
      try {
        if (!isUtf8(window.bytes.subarray(start, end))) throw new Fault(`is broken: ${NOT_UTF8}`);
        onRule(ruleOf(own));
      } catch (error) {
        if (!(error instanceof Fault)) throw error;
        listener.skip(
          window.error(start, `on line ${line}, the rule ${excerpt(own[0], 80)} ${error.message}`),
        );
      }
    }
  });
}

/** The rule in the numbers that `entityOf` and `relationOf` give its terms. */
export function numbered(
  rule: SavedRule,
  entityOf: (term: string) => number,
  relationOf: (term: string) => number,
): Measured {
  const [[subject, , object]] = rule.atoms;
  const variables = new Map([
    [subject, X],
    [object, Y],
  ]);
  const termOf = (term: string): number => {
    if (!isVariableName(term)) return entityOf(term);
    if (!variables.has(term)) variables.set(term, -variables.size - 1);
    return variables.get(term) as number;
  };
  const [head, ...body] = rule.atoms.map(
    ([from, relation, to]): Atom => ({
      subject: termOf(from),
      relation: relationOf(relation),
      object: termOf(to),
    }),
  );
  return { ...rule, head, body: canonical(body) };
}
