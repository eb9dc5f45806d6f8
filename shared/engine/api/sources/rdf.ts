import type { ByteWindow } from '../../../codecs/window.ts';
import { canCut, describeRdf, readQuads } from '../../../formats/rdf/read.ts';
import type { Listener, RdfSource } from '../../../formats/rdf/source.ts';
import type { Quad, Term } from '../../../formats/rdf/terms.ts';
import type { Run } from '../contract.ts';
import type { StageRun } from '../stage.ts';
import { type FileSource, files } from './files.ts';

/** What the XML syntaxes have beside statements. `offset` is a byte of the file near the `rdf:ID`. */
interface Marks {
  onGraph?(graph: Term): void;
  onId?(iri: Term, offset: number): void;
}

export interface Quads {
  /** The file's place among those that the source reads. */
  file: number;
  syntax: RdfSource['syntax'];
  /** Visits the quads in batches, in the order of the file. None is empty. */
  each(visit: (quads: Quad[]) => void, marks?: Marks): Promise<void>;
}

interface Settings<Options> {
  /** A `fileOption` to read in place of the inputs. */
  option?: string;
  /** Resolves relative IRIs. Without it, each file's own address does. */
  base?(run: Run<Options>): string | undefined;
  /** Cuts TriX too. A partition that starts inside a graph then has `INHERITED_GRAPH` for its name. */
  cutsGraphs?: boolean;
}

type Header = RdfSource & { file: number };

export function quadsIn(window: ByteWindow, source: RdfSource, run: StageRun): Quads['each'] {
  return (visit, { onGraph, onId } = {}) => {
    const listener: Listener = {
      skip: run.skip,
      warn: run.warn,
      onGraph,
      onId: (iri, index) => onId?.(iri, Math.floor(window.position(index).at)),
    };
    async function* visited(): AsyncGenerator<void> {
      for await (const quads of readQuads(window, source, listener)) {
        if (quads.length > 0) yield visit(quads);
      }
    }
    return run.follow(visited());
  };
}

/** The statements of RDF files, whatever their syntax. */
export function rdf<Options = unknown>({
  option,
  base,
  cutsGraphs = false,
}: Settings<Options> = {}): FileSource<Header, Quads, Options> {
  return files<Header, Quads, Options>({
    option,
    async describe(info, file, run) {
      // Blank nodes of an option's files must differ from those of the inputs.
      return { ...(await describeRdf(info, option ? `${option}${file}` : file, base?.(run))), file };
    },
    canCut: (header) => canCut(header) && (cutsGraphs || header.syntax !== 'TriX'),
    read: (window, header, run) => ({ ...header, each: quadsIn(window, header, run) }),
  });
}
