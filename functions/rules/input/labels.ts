import { LABEL, WD, WDT } from '../../../shared/formats/rdf/entities/vocabulary.ts';
import { languageOf, partsOf } from '../../../shared/formats/rdf/terms.ts';
import { languageRanks, nameLanguages } from '../../../shared/names/languages.ts';
import type { OnFact } from './tsv.ts';

/** As the dumps, the query service and benchmarks drawn from Wikidata write an id. */
const WIKIDATA_ID = new RegExp(`^<?(?:${WD}|${WDT}|wdt?:)?([QPL]\\d+)>?$`);

/** Wikidata's id, which a property shares with its predicate, or else the term itself. */
export const labelKey = (term: string): string => WIKIDATA_ID.exec(term)?.[1] ?? term;

/** A label goes into cells and lines. */
export const onOneLine = (label: string): string => label.replace(/\s+/g, ' ').trim();

/** Hears each statement, and passes on the labels in the reader's languages. */
export function labelReader(
  chosen: string[],
  onLabel: (label: { key: string; label: string; rank: number }) => void,
): OnFact {
  const [wanted, rankOf] = [nameLanguages(chosen), languageRanks(chosen)];
  return (subject, relation, object) => {
    if (
      relation !== LABEL ||
      !/^"(?:[^"\\]|\\["\\bfnrt]|\\u[\dA-F]{4})*"(?:@[\w-]+)?$/.test(object.slice(0, 1000))
    )
      return;
    const language = languageOf(object) ?? null;
    if (language === null || wanted.includes(language))
      onLabel({ key: labelKey(subject), label: onOneLine(partsOf(object).value), rank: rankOf(language) });
  };
}
