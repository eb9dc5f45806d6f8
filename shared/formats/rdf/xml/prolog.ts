import sax from 'sax';
import { excerpt } from '../../../base/wording.ts';
import { type Declarations, Fault } from '../source.ts';
import { characterOf, FREE_EXPANSION } from './entities.ts';

/** What comes before a document's root. */
interface Prolog {
  /** In bytes. */
  length: number;
  entities: Declarations;
  /** The address of an XSLT stylesheet that the document asks for. */
  stylesheet?: string;
}

const QUOTED = `"[^"]*"|'[^']*'`;
const DECLARATION = new RegExp(
  `<!--.*?-->|<\\?.*?\\?>|%([^\\s;%]+);|<!([A-Z]+)\\s((?:${QUOTED}|[^>"']+(?![^>"']))*)>`,
  'gs',
);
const ENTITY = new RegExp(`^\\s*(%\\s+)?(\\S+)\\s+(${QUOTED})?`);

function readDoctype(doctype: string, index: number): Declarations {
  const general: Declarations = [];
  const parameters = new Map<string, string>();
  let spent = 0;

  function include(name: string, depth: number): void {
    // An external one is never fetched. If it mattered, an entity will turn out to be undeclared.
    const text = parameters.get(name) ?? '';
    spent += text.length;
    if (spent > FREE_EXPANSION || depth > 32)
      throw new Fault("the DTD's parameter entities expand too far.", index);
    read(text, depth + 1);
  }

  function read(declarations: string, depth: number): void {
    for (const [, reference, kind, body] of declarations.matchAll(DECLARATION)) {
      if (reference) include(reference, depth);
      if (kind === 'ATTLIST' && /["']/.test(body)) {
        throw new Fault(
          `the DTD gives attributes a default (${excerpt(body)}), which Winnower does not apply.`,
          index,
        );
      }
      const entity = kind === 'ENTITY' && ENTITY.exec(body);
      if (!entity) continue;
      const [, isParameter, name, quoted] = entity;
      const text = quoted?.slice(1, -1).replace(/&(#\w*);/g, (_, code) => characterOf(code, index));
      if (!isParameter) general.push([name, text ?? null]);
      else if (!parameters.has(name)) parameters.set(name, text ?? '');
    }
  }

  read(doctype.replace(/\r\n?/g, '\n'), 0);
  return general;
}

/** Undefined if the root does not start within `head`. Throws a `Fault`. */
export function readProlog(head: Buffer): Prolog | undefined {
  const text = head.toString();
  const parser = sax.parser(true);
  const prolog: Prolog = { length: -1, entities: [] };
  const indexOf = (position: number): number => Buffer.byteLength(text.slice(0, Math.max(0, position - 1)));
  // sax refuses a long DOCTYPE between two writes, so it gets the text in one, and is stopped by a throw.
  const reachedRoot = Symbol();
  parser.onerror = ({ message }) => {
    if (message.startsWith('Max buffer length')) return;
    throw new Fault(
      `the XML prolog is broken: ${message.split('\n')[0].replace(/\.?$/, '.')}`,
      indexOf(parser.position),
    );
  };
  parser.ondoctype = (doctype) => {
    prolog.entities = readDoctype(doctype, indexOf(parser.position));
  };
  parser.onprocessinginstruction = ({ name, body }) => {
    if (name === 'xml-stylesheet' && !body.includes('text/css')) {
      prolog.stylesheet = /href\s*=\s*["']([^"']*)/.exec(body)?.[1];
    }
  };
  parser.onopentagstart = () => {
    prolog.length = indexOf(parser.startTagPosition);
    throw reachedRoot;
  };
  try {
    parser.write(text);
  } catch (thrown) {
    if (thrown === reachedRoot) return prolog;
    throw thrown;
  }
  return undefined;
}
