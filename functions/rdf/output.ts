import { exchange } from '../../shared/engine/api/exchange.ts';
import type { Outlet, StageRun, Target, Writers } from '../../shared/engine/api/stage.ts';
import { cellTable, partPath } from '../../shared/engine/api/table.ts';
import { formatQuad, partsOf, type Quad, type Term } from '../../shared/formats/rdf/terms.ts';
import { layout } from '../../shared/formats/rows.ts';
import { TextBuffer } from '../../shared/formats/text-buffer.ts';
import type { Sink } from '../../shared/storage/store.ts';
import { census } from './census.ts';
import { formatOf, type Options } from './options.ts';

export const TABLE = 'quads';
export const ENTITIES = 'entities';
const WRITE_BYTES = 1 << 20;
/** Characters. One beyond Latin-1 makes the whole of a string slow to encode, so strings are kept short. */
const ENCODED_AT_ONCE = 4096;
const COLUMNS = ['subject', 'predicate', 'object', 'object_kind', 'datatype', 'language', 'graph'];

export type QuadWriter = (quads: Quad[]) => void;

/** Brings equal statements together. A set of them takes far less memory than rows as objects would. */
export const lines = exchange('lines', layout.string, { key: (line) => line, weight: 0.5 });

/** What a stage that calls `quadWriter` writes to. */
export const quadTargets = { lines, census };

/** A task's file of lines. */
function textPart(run: StageRun, folder: string, extension: string): Outlet<(text: string | Buffer) => void> {
  const text = new TextBuffer();
  let sink: Sink | undefined;

  async function flush(): Promise<Sink> {
    sink ??= await run.createOutput(partPath(run, folder, extension));
    await sink.write(text.take());
    return sink;
  }

  return {
    writer: text.add,
    buffer: {
      get full() {
        return text.length >= WRITE_BYTES;
      },
      async drain() {
        if (this.full) await flush();
      },
    },
    async close() {
      // As in a table, the first part is there even if it is empty.
      if (sink || text.length > 0 || run.index === 0) await (await flush()).close();
    },
  };
}

/** Takes each entity's JSON. */
export const entityPart: Target<(json: string | Buffer) => void> = {
  async open(run) {
    const part = textPart(run, ENTITIES, 'jsonl');
    return {
      ...part,
      writer(json) {
        part.writer(json);
        part.writer('\n');
      },
    };
  },
};

export function addLines(quads: Quad[], add: (text: string) => void): void {
  let text = '';
  for (const quad of quads) {
    text += formatQuad(quad);
    if (text.length < ENCODED_AT_ONCE) continue;
    add(text);
    text = '';
  }
  add(text);
}

async function linePart(run: StageRun, extension: string): Promise<Outlet<QuadWriter>> {
  const part = textPart(run, TABLE, extension);
  return { ...part, writer: (quads) => addLines(quads, part.writer) };
}

async function tablePart(run: StageRun): Promise<Outlet<QuadWriter>> {
  const columns = COLUMNS.map((name) => ({ name, type: 'string' as const }));
  const table = await cellTable(TABLE, columns).open(run);
  const bare = (node: Term): string => (node[0] === '<' ? node.slice(1, -1) : node);
  return {
    ...table,
    writer(quads) {
      for (const { subject, predicate, object, graph } of quads) {
        const { kind, value, datatype, language } = partsOf(object);
        const name = graph ? bare(graph) : null;
        table.writer.add([bare(subject), bare(predicate), value, kind, datatype, language, name]);
      }
    },
  };
}

/** Writes a part of `quads/`, and counts what is in it. */
export async function partWriter(
  count: QuadWriter,
  run: StageRun<Options>,
  index = run.index,
): Promise<QuadWriter> {
  const [format, own] = [formatOf(run.options), { ...run, index }];
  const write = await run.writer({
    open: () => (format === 'nq' || format === 'nt' ? linePart(own, format) : tablePart(own)),
  });
  return (quads) => {
    count(quads);
    write(quads);
  };
}

/** Takes quads as they were read. */
export async function quadWriter(
  out: Writers<typeof quadTargets>,
  run: StageRun<Options>,
  part = run.index,
): Promise<QuadWriter> {
  const toBuckets: QuadWriter = (quads) => {
    for (const quad of quads) out.lines.add(formatQuad(quad));
  };
  const write = run.options.distinct ? toBuckets : await partWriter(out.census, run, part);
  return formatOf(run.options) === 'nt' ? (quads) => write(withoutGraphs(quads, run)) : write;
}

export function withoutGraphs(quads: Quad[], { warn }: Pick<StageRun, 'warn'>): Quad[] {
  if (!quads.some(({ graph }) => graph)) return quads;
  warn('N-Triples has no graphs, so their names were left out. N-Quads (.nq) keeps them.');
  return quads.map((quad) => ({ ...quad, graph: '' }));
}
