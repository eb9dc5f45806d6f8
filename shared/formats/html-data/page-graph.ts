import { encodeIri, isValidIri, resolveIri } from '../rdf/iri.ts';
import {
  freshBlank,
  iriTerm,
  isLanguageTag,
  labelledBlank,
  literalTerm,
  RDF,
  type Term,
} from '../rdf/terms.ts';
import { BrokenPage } from './broken-page.ts';

/** `n-quads` is for markup that was extracted elsewhere, whose syntax is not known. */
export type Syntax = 'json-ld' | 'microdata' | 'rdfa' | 'opengraph' | 'n-quads';

export interface Triple {
  subject: Term;
  predicate: Term;
  object: Term;
  syntax: Syntax;
  /** The index of the element that states it. */
  place: number;
}

export const SCHEMA = 'http://schema.org/';
const SCHEMA_AS_WRITTEN = /^https?:\/\/(?:www\.)?schema\.org(?:\/+|$)/i;

/** Nested properties repeat their text, so a small page could otherwise give gigabytes of triples. */
const MAX_CHARACTERS = 64 << 20;

/** Text in a language, unless the page's name for the language is no tag. */
export function textTerm(text: string, language: string): Term {
  const tag = language.slice(0, 64).trim().replaceAll('_', '-');
  return literalTerm(text, isLanguageTag(tag) && !/[^-]{9}/.test(tag) ? tag : '');
}

/** An absolute IRI as a term, with schema.org in its one spelling. Undefined for anything else. */
export function absoluteTerm(iri: string): Term | undefined {
  const encoded = encodeIri(iri.replace(SCHEMA_AS_WRITTEN, SCHEMA)).replace(/%(?![\da-f]{2})/gi, '%25');
  return isValidIri(encoded) ? iriTerm(encoded) : undefined;
}

/** Gathers the triples of one page. A triple that lacks a term is left out, so every triple is valid. */
export class PageGraph {
  readonly triples: Triple[] = [];
  readonly base: string;
  /** The page, as a subject. */
  readonly page: Term;
  private blanks = 0;
  private spent = 0;

  /** `scope` sets the page's blank nodes apart from those of all others. */
  constructor(
    readonly url: string,
    baseHref: string | undefined,
    private readonly scope: string,
  ) {
    this.base = resolveIri(baseHref?.trim() ?? '', url).replace(/#.*/s, '');
    this.page = this.resolve('') ?? this.blank();
  }

  resolve(reference: string, base = this.base): Term | undefined {
    this.spend(base.length);
    return absoluteTerm(resolveIri(reference.trim().replace(/[\t\n\r]/g, ''), base));
  }

  /** Of a name that a vocabulary or a prefix has made absolute. */
  named(iri: string): Term | undefined {
    this.spend(iri.length);
    return absoluteTerm(iri);
  }

  blank(label?: string): Term {
    return label === undefined ? freshBlank(this.scope, this.blanks++) : labelledBlank(this.scope, label);
  }

  add(syntax: Syntax, place: number, subject?: Term, predicate?: Term, object?: Term): void {
    if (!subject || predicate?.[0] !== '<' || !object || subject[0] === '"') return;
    this.spend(subject.length + predicate.length + object.length + this.url.length);
    this.triples.push({ subject, predicate, object, syntax, place });
  }

  /** Adds an RDF list and returns its head. */
  list(syntax: Syntax, place: number, items: Term[]): Term {
    return items.reduceRight(
      (rest, item) => {
        const cell = this.blank();
        this.add(syntax, place, cell, iriTerm(`${RDF}first`), item);
        this.add(syntax, place, cell, iriTerm(`${RDF}rest`), rest);
        return cell;
      },
      iriTerm(`${RDF}nil`),
    );
  }

  /** Counts work that the size of the page does not bound. */
  spend(characters: number): void {
    this.spent += characters;
    if (this.spent > MAX_CHARACTERS) throw new BrokenPage('more than 64 MiB of triples');
  }
}
