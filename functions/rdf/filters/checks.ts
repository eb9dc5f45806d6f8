// What a user should hear of a filter that cannot apply, or that kept less than it may seem to.
import { UsageError } from '../../../shared/base/errors.ts';
import { totalOf } from '../../../shared/base/sums.ts';
import { countOf, excerpt } from '../../../shared/base/wording.ts';
import type { RdfSource } from '../../../shared/formats/rdf/source.ts';
import type { FileInfo } from '../../../shared/storage/store.ts';
import { formatOf, type Options } from '../options.ts';
import type { FilterReceipt } from './filter.ts';

export function checkSyntax(
  { location, size }: FileInfo,
  syntax: RdfSource['syntax'],
  options: Options,
): void {
  const { where, sitelink, type, distinct } = options;
  const asJson = formatOf(options) === 'json';
  if (asJson && distinct)
    throw new UsageError('--distinct is for statements, and --format json writes entities.');
  const flag = asJson ? '--format json' : where ? '--where' : sitelink ? '--sitelink' : type && '--type';
  if (flag && syntax !== 'Wikibase JSON' && size > 0)
    throw new UsageError(`${flag} is for the entities of a JSON dump, and ${location} is ${syntax}.`);
}

/** `files` have the statements that were kept and the entities that were read. */
export function* filterWarnings(
  { predicates, languages, literals }: Options,
  files: { location: string; statements: number; entities: number }[],
  receipts: FilterReceipt[],
): Generator<string> {
  const kept = predicates.length + languages.length > 0 || !literals ? ' that the filters keep' : '';
  for (const { location, statements, entities } of files)
    if (statements + entities === 0) yield `${location} has no statements${kept}.`;
  const otherTypes = totalOf(receipts, 'otherTypes');
  if (otherTypes > 0)
    yield `Left out ${countOf(otherTypes, 'property or lexeme', 'properties or lexemes')} that met the conditions. --type all keeps them.`;
  const read = totalOf(receipts, 'entitiesRead');
  if (read > 0 && totalOf(receipts, 'entities') === 0) {
    yield `The filters keep none of ${countOf(read, 'entity', 'entities')}.`;
    return;
  }
  const met = new Set(receipts.flatMap(({ namesMet }) => namesMet));
  for (const name of predicates)
    if (!met.has(name)) yield `No statement has the predicate ${excerpt(name, 200)} of --predicates.`;
}
