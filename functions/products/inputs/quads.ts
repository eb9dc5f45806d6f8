// N-Quads as Web Data Commons publishes them, and as `triples/` has them: a page's lines in a row, with it as the graph.
import { excerpt } from '../../../shared/base/wording.ts';
import type { ByteWindow } from '../../../shared/codecs/window.ts';
import type { StageRun } from '../../../shared/engine/api/stage.ts';
import { BrokenPage } from '../../../shared/formats/html-data/broken-page.ts';
import { decodeHtml } from '../../../shared/formats/html-data/charset.ts';
import { absoluteTerm, type Triple } from '../../../shared/formats/html-data/page-graph.ts';
import { parseDocument } from '../../../shared/formats/html-data/parse.ts';
import { LineParser } from '../../../shared/formats/rdf/nquads.ts';
import { Fault } from '../../../shared/formats/rdf/source.ts';
import type { Quad, Term } from '../../../shared/formats/rdf/terms.ts';
import type { Calendar } from '../snapshots.ts';
import { type Page, type PageVisitor, pageOf, scopeOf } from './page.ts';

const MAX_PAGE_BYTES = 64 << 20;
const LINE_FEED = 0x0a;
const OPEN_GRAPH = /^<https?:\/\/(?:ogp\.me|opengraphprotocol\.org)\//;
/** The extractor copies a page's `lang` into the tag, be it `en_US` or worse. */
const LANGUAGE = /"@[^\s"]*(?=\s+<[^<>]*>\s*\.\s*$)/;

export const startsQuads = (head: string): boolean =>
  /^(?:\s|#.*\n)*(?:_:\S+|<[a-z]+:[^<>\s]*>)[ \t]+<[a-z]+:/i.test(head);

/** Undefined for a line with no statement, and a sentence for one that cannot be used. */
function quadIn(line: string, parser: LineParser): Quad | string | undefined {
  try {
    const quad = parser.parse(line);
    return !quad || quad.graph[0] === '<'
      ? quad
      : `${excerpt(line)} does not name its page as a fourth term.`;
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    return LANGUAGE.test(line) ? quadIn(line.replace(LANGUAGE, '"'), parser) : error.message;
  }
}

/** Labels of blank nodes count within a page, since some releases number them afresh for each. */
function pageFrom(quads: Quad[], snapshot: string): Page {
  const { graph } = quads[0];
  const scope = scopeOf(`${graph} ${snapshot}`);
  const own = (term: Term): Term =>
    term[0] === '_'
      ? `_:${scope}${term.slice(2)}`
      : (term.includes('schema.org') && term[0] === '<' && absoluteTerm(term.slice(1, -1))) || term;
  const triples = quads.map(
    ({ subject, predicate, object }, place): Triple => ({
      subject: own(subject),
      predicate: own(predicate),
      object: own(object),
      syntax: OPEN_GRAPH.test(predicate) ? 'opengraph' : 'n-quads',
      place,
    }),
  );
  return pageOf(parseDocument(decodeHtml(Buffer.alloc(0))), { triples, brokenBlocks: 0 }, graph.slice(1, -1));
}

/**
 * A page belongs to the partition in which its first line starts. A task that starts inside the file takes the first
 * page that it meets for the rest of an earlier one, and the engine sets that guess right if it is wrong.
 */
export async function* readQuadPages(
  window: ByteWindow,
  calendar: Calendar,
  visitor: PageVisitor,
  run: StageRun,
): AsyncGenerator<void> {
  const parser = new LineParser('');
  let [quads, bytes, graph] = [[] as Quad[], 0, ''];
  let [at, hasBegun, isWholeLine] = [0, !window.guessing, !window.guessing];
  const endPage = (): void => {
    if (!hasBegun || quads.length === 0) return;
    const snapshot = calendar.undated(window.file);
    visitor.onRecord('page of quads');
    visitor.onPage(snapshot, () => {
      if (bytes > MAX_PAGE_BYTES) throw new BrokenPage('more than 64 MiB of triples');
      return pageFrom(quads, snapshot.name);
    });
  };
  for (;;) {
    const feed = window.bytes.indexOf(LINE_FEED, at);
    if (feed < 0 && !window.ended) {
      yield;
      await window.more(at);
      at = 0;
      continue;
    }
    if (at >= window.bytes.length || (!hasBegun && !window.owns(at))) break;
    const end = feed < 0 ? window.bytes.length : feed;
    const quad = isWholeLine ? quadIn(window.bytes.toString('utf8', at, end).trimEnd(), parser) : undefined;
    if (typeof quad === 'string' && hasBegun)
      run.skip(window.error(at, `${quad} Pass --skip-bad to use the other lines.`));
    if (typeof quad === 'object') {
      if (quad.graph !== graph) {
        if (!window.owns(at)) break;
        endPage();
        if (!hasBegun && graph !== '') window.begin(at);
        hasBegun ||= graph !== '';
        [quads, bytes, graph] = [[], 0, quad.graph];
      }
      bytes += end - at;
      if (bytes <= MAX_PAGE_BYTES || quads.length === 0) quads.push(quad);
    }
    [at, isWholeLine] = [Math.min(end + 1, window.bytes.length), true];
  }
  endPage();
  if (hasBegun) window.finish(at);
}
