import {
  ARTICLE_PAGE,
  SITELINK,
  TERM_PREDICATES,
  WD,
  WIKIBASE,
} from '../../shared/formats/rdf/entities/vocabulary.ts';
import type { Options } from './options.ts';

const SCHEMA =
  /^<?(?:rdf:type>?$|rdfs:|owl:|http:\/\/www\.w3\.org\/(?:1999\/02\/22-rdf-syntax-ns#type>?$|2000\/01\/rdf-schema#|2002\/07\/owl#))/;
const TERMS_AND_SITELINKS = new Set([...Object.values(TERM_PREDICATES).flat(), ...Object.values(SITELINK)]);

const unbracketed = (term: string): string =>
  term[0] === '<' && term.endsWith('>') ? term.slice(1, -1) : term;

/** A term for people to read: the end of an IRI, without its brackets, or a literal without its datatype. */
export function shortName(term: string): string {
  if (term[0] === '"') return term.replace(/"\^\^<[^"]*>$/, '"');
  const name = unbracketed(term);
  return name.includes('://') ? (/[^/#]+$/.exec(name)?.[0] ?? name) : name;
}

/** Whether a name from the command line stands for a relation: whole, with or without brackets, or short. */
export function names(given: string, relation: string): boolean {
  return unbracketed(given) === unbracketed(relation) || given === shortName(relation);
}

/** Whether Wikibase's export uses a relation to say what an entity is or is called, or which pages are about it. */
export const describesEntities = (relation: string): boolean =>
  TERMS_AND_SITELINKS.has(relation) || relation.startsWith(WIKIBASE, 1);

/**
 * Tells the statements that are not mined. A plain RDF file is mined as AMIE would mine it. From a JSON dump or an
 * rdf run (`isConverted`), the terms and sitelinks of Wikidata's entities are left out too.
 */
export function leftOutTest(
  { exclude, heads, schema }: Options,
  isConverted: boolean,
): (subject: string, relation: string) => boolean {
  const verdictOn = (relation: string): boolean | 'on Wikidata' => {
    if (exclude.some((given) => names(given, relation))) return true;
    if (schema || heads.some((given) => names(given, relation))) return false;
    return SCHEMA.test(relation) || (isConverted && describesEntities(relation) && 'on Wikidata');
  };
  const verdicts = new Map<string, boolean | 'on Wikidata'>();
  return (subject, relation) => {
    const verdict = verdicts.get(relation) ?? verdicts.set(relation, verdictOn(relation)).get(relation);
    return verdict === 'on Wikidata'
      ? subject.startsWith(WD, 1) || ARTICLE_PAGE.test(subject)
      : verdict === true;
  };
}
