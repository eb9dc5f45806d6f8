import type { ByteWindow } from '../../../codecs/window.ts';
import type { Entity } from '../../../formats/rdf/entities/dump.ts';
import type { Selection } from '../../../formats/rdf/entities/selection.ts';
import { canCut, describeRdf, readQuads } from '../../../formats/rdf/read.ts';
import type { Listener, RdfSource } from '../../../formats/rdf/source.ts';
import type { Quad, Term } from '../../../formats/rdf/terms.ts';
import type { FileInfo } from '../../../storage/store.ts';
import type { Run } from '../contract.ts';
import type { StageRun } from '../stage.ts';
import { type FileSource, files } from './files.ts';

/** What only some syntaxes have use for. */
interface Extras {
  /** Of a JSON dump. */
  wants?: Selection;
  /** TriX has opened a graph. */
  onGraph?(graph: Term): void;
  /** RDF/XML has an `rdf:ID` near this byte. */
  onId?(iri: Term, offset: number): void;
}

export interface Quads {
  /** The file's place among those that the source reads. */
  file: number;
  syntax: RdfSource['syntax'];
  /** Visits the quads in batches, in the order of the file. None is empty. */
  each(visit: (quads: Quad[]) => void, extras?: Extras): Promise<void>;
  /** In place of `each`, for a JSON dump. */
  eachEntity(visit: (entity: Entity) => void): Promise<void>;
}

interface Settings<Options> {
  /** A `fileOption` to read in place of the inputs. */
  option?: string;
  /** A `fileOption` with copies of JSON-LD contexts. */
  contextOption?: string;
  /** Resolves relative IRIs. Without it, each file's own address does. */
  base?(run: Run<Options>): string | undefined;
  /** May refuse a file before any task runs. */
  check?(file: FileInfo, syntax: RdfSource['syntax'], run: Run<Options>): void;
  /** Cuts TriX too. A partition that starts inside a graph then has `INHERITED_GRAPH` for its name. */
  cutsGraphs?: boolean;
}

type Header = RdfSource & { file: number };

export function quadsIn(
  window: ByteWindow,
  source: RdfSource,
  run: StageRun,
  contexts: FileInfo[] = [],
): Quads['each'] {
  return (visit, { wants, onGraph, onId } = {}) => {
    const listener: Listener = {
      skip: run.skip,
      warn: run.warn,
      onGraph,
      onId: (iri, index) => onId?.(iri, Math.floor(window.position(index).at)),
    };
    async function* visited(): AsyncGenerator<void> {
      for await (const quads of readQuads(window, source, listener, { wants, contexts })) {
        if (quads.length > 0) yield visit(quads);
      }
    }
    return run.follow(visited());
  };
}

/** The statements of RDF files, whatever their syntax, and of Wikidata's JSON dumps. */
export function rdf<Options = unknown>({
  option,
  contextOption,
  base,
  check,
  cutsGraphs = false,
}: Settings<Options> = {}): FileSource<Header, Quads, Options> {
  return files<Header, Quads, Options>({
    option,
    async describe(info, file, run) {
      // Blank nodes of an option's files must differ from those of the inputs.
      const source = await describeRdf(info, option ? `${option}${file}` : file, base?.(run));
      check?.(info, source.syntax, run);
      return { ...source, file };
    },
    canCut: (header) => canCut(header) && (cutsGraphs || header.syntax !== 'TriX'),
    read: (window, header, run) => ({
      ...header,
      each: quadsIn(window, header, run, contextOption ? run.files(contextOption) : []),
      async eachEntity(visit) {
        const { readEntities } = await import('../../../formats/rdf/entities/dump.ts');
        await run.follow(readEntities(window, { byLine: true, ...header }, run, visit));
      },
    }),
  });
}
