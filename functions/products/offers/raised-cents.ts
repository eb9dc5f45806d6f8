import type { Document, Element } from '../../../shared/formats/html-data/document.ts';
import type { Triple } from '../../../shared/formats/html-data/page-graph.ts';
import { literalTerm } from '../../../shared/formats/rdf/terms.ts';
import { withCents } from './prices.ts';

const PRICE = /[/#](?:(?:low|min)?price|hascurrencyvalue)>$/i;
const MOST_TEXTS = 20;

function printedPrice(document: Document, element: Element): string | undefined {
  if (element.has('content') || element.endOfTexts - element.firstText > MOST_TEXTS) return undefined;
  const nodes = document.texts
    .slice(element.firstText, element.endOfTexts)
    .filter((node) => document.textOf(node).trim() !== '');
  const texts = nodes.map((node) => document.textOf(node).trim());
  const at = texts.findIndex((text) => /\d/.test(text));
  const next = texts.findIndex((text, i) => i > at && /\d/.test(text));
  const joined =
    next > 0 && next <= at + 2
      ? withCents(texts[at], texts[next], nodes[next].parent?.name === 'sup')
      : undefined;
  return (
    joined &&
    [...texts.slice(0, at), joined, ...texts.slice(at + 1).filter((text) => !/\d|^[.,]$/.test(text))].join(
      ' ',
    )
  );
}

/** The standards make `11995` of `119<sup>95</sup>`. That stays in `triples/`, and offers get what a reader sees. */
export function withRaisedCents(triples: Triple[], document: Document): Triple[] {
  return triples.map((triple) => {
    const { syntax, predicate, object, place } = triple;
    const isPrinted =
      (syntax === 'microdata' || syntax === 'rdfa') && object[0] === '"' && PRICE.test(predicate);
    const printed = isPrinted && printedPrice(document, document.elements[place]);
    return printed ? { ...triple, object: literalTerm(printed) } : triple;
  });
}
