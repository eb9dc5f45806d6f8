import { iriTerm, PREFIXES, type Term } from '../terms.ts';

export const { wd: WD, wdt: WDT, wdno: WDNO, wikibase: WIKIBASE } = PREFIXES;

/** `term('rdfs:label')` */
export function term(name: `${keyof typeof PREFIXES}:${string}`): Term {
  const [prefix, local] = name.split(':');
  return iriTerm(PREFIXES[prefix as keyof typeof PREFIXES] + local);
}

export const LABEL = term('rdfs:label');

/** The predicates of each section of terms. */
export const TERM_PREDICATES = {
  labels: [LABEL, term('skos:prefLabel'), term('schema:name')],
  descriptions: [term('schema:description')],
  aliases: [term('skos:altLabel')],
  lemmas: [term('wikibase:lemma'), LABEL],
};

/** A page to which a sitelink may lead. */
export const ARTICLE_PAGE = /^<https?:\/\/(?:[\w-]+\.)?(?:wik[a-z]+|mediawiki)\.org\/wiki\//;

export const SITELINK = {
  about: term('schema:about'),
  inLanguage: term('schema:inLanguage'),
  isPartOf: term('schema:isPartOf'),
  name: term('schema:name'),
  badge: term('wikibase:badge'),
};
