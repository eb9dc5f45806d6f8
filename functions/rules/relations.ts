import { ARTICLE_PAGE, SITELINK, TERM_PREDICATES, WD } from '../../shared/formats/rdf/entities/vocabulary.ts';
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

/** Tells the statements that are not mined. */
export function leftOutTest({
  exclude,
  heads,
  schema,
}: Options): (subject: string, relation: string) => boolean {
  const verdictOn = (relation: string): boolean | 'on Wikidata' => {
    if (exclude.some((given) => names(given, relation))) return true;
    if (schema || heads.some((given) => names(given, relation))) return false;
    if (SCHEMA.test(relation) || relation.startsWith('<http://wikiba.se/ontology#')) return true;
    return TERMS_AND_SITELINKS.has(relation) && 'on Wikidata';
  };
  const verdicts = new Map<string, boolean | 'on Wikidata'>();
  return (subject, relation) => {
    const verdict = verdicts.get(relation) ?? verdicts.set(relation, verdictOn(relation)).get(relation);
    return verdict === 'on Wikidata'
      ? subject.startsWith(WD, 1) || ARTICLE_PAGE.test(subject)
      : verdict === true;
  };
}
