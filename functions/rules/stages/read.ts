import { type FileSource, files } from '../../../shared/engine/api/sources/files.ts';
import { quadsIn } from '../../../shared/engine/api/sources/rdf.ts';
import { stage } from '../../../shared/engine/api/stage.ts';
import { canCut, describeRdf } from '../../../shared/formats/rdf/read.ts';
import type { RdfSource } from '../../../shared/formats/rdf/source.ts';
import { batches } from '../exchanges.ts';
import { options } from '../options.ts';
import { isLeftOut } from '../relations.ts';
import { describeTsv, type OnFact, readTsv, type TsvSource } from '../tsv.ts';

/** A file that cannot be cut is written out this often. */
const BATCH_FACTS = 1 << 19;

type Header = (RdfSource | TsvSource) & { heldOut: boolean };
type FactFiles = FileSource<Header, { heldOut: boolean; each(onFact: OnFact): Promise<void> }>;

/** Gives each name the next number. */
export class Numbering extends Map<string, number> {
  of(name: string): number {
    return this.get(name) ?? this.set(name, this.size).size - 1;
  }
}

const factFiles = (option?: string): FactFiles =>
  files({
    option,
    describe: async (file, index, run) => ({
      ...((await describeTsv(file)) ?? (await describeRdf(file, index + (option ? run.inputs.length : 0)))),
      heldOut: option !== undefined,
    }),
    canCut: (header) => header.syntax === 'TSV' || canCut(header),
    read: (window, header, run) => ({
      heldOut: header.heldOut,
      each(onFact) {
        if (header.syntax === 'TSV') return run.follow(readTsv(window, header, onFact, run.skip));
        const each = quadsIn(window, header, run);
        return each((quads) => {
          for (const { subject, predicate, object } of quads) onFact(subject, predicate, object);
        });
      },
    }),
  });

const from: FactFiles = {
  ...factFiles(),
  async plan(run) {
    const all = [...(await factFiles().plan(run)), ...(await factFiles('test').plan(run))];
    const inColumns = all.flatMap(({ header }) => (header.syntax === 'TSV' ? header : []));
    const othersDotted = inColumns.some(({ dotted, loneDottedLine }) => dotted && !loneDottedLine);
    for (const header of inColumns) if (header.loneDottedLine) header.dotted = othersDotted;
    return all;
  },
};

/** Reads the facts of each partition, as numbers. */
export const read = stage('read', { options, from, to: batches }, async ({ heldOut, each }, out, run) => {
  const sizes = { facts: 0, entities: 0, nameBytes: 0 };
  const leftOut = new Map<string, number>();
  const [entities, relations] = [new Numbering(), new Numbering()];
  let facts: number[] = [];
  const flush = (): void => {
    out.add({ heldOut, facts, entities: [...entities.keys()], relations: [...relations.keys()] });
    sizes.facts += facts.length / 3;
    sizes.entities += entities.size;
    for (const name of entities.keys()) sizes.nameBytes += name.length;
    entities.clear();
    facts = [];
  };
  await each((subject, relation, object) => {
    if (!relations.has(relation) && (leftOut.has(relation) || isLeftOut(relation, run.options))) {
      leftOut.set(relation, (leftOut.get(relation) ?? 0) + 1);
    } else if (
      facts.push(entities.of(subject), relations.of(relation), entities.of(object)) >=
      3 * BATCH_FACTS
    )
      flush();
  });
  flush();
  return { ...sizes, leftOut: [...leftOut] };
});
