import { exchange } from '../../../shared/engine/api/exchange.ts';
import { files } from '../../../shared/engine/api/sources/files.ts';
import { stage } from '../../../shared/engine/api/stage.ts';
import { batches, labels } from '../exchanges.ts';
import { facts as from } from '../input/facts.ts';
import { labelReader } from '../input/labels.ts';
import { Numbering } from '../input/numbering.ts';
import { readSavedRules, type SavedRule, savedRuleLayout } from '../input/saved-rules.ts';
import { options } from '../options.ts';
import { leftOutTest } from '../relations.ts';

/** A file that cannot be cut is written out this often. */
const BATCH_FACTS = 1 << 19;

/** Reads the facts of each partition, as numbers. */
export const read = stage(
  'read',
  { options, from, to: { batches, labels } },
  async ({ split, isConverted, each }, out, run) => {
    const sizes = { facts: 0, entities: 0, nameBytes: 0 };
    const leftOut = new Map<string, number>();
    const [isLeftOut, readLabel] = [
      leftOutTest(run.options, isConverted),
      labelReader(run.options.language, out.labels.add),
    ];
    const [entities, relations] = [new Numbering(), new Numbering()];
    let facts: number[] = [];
    const flush = (): void => {
      out.batches.add({ split, facts, entities: [...entities.keys()], relations: [...relations.keys()] });
      sizes.facts += facts.length / 3;
      sizes.entities += entities.size;
      for (const name of entities.keys()) sizes.nameBytes += name.length;
      entities.clear();
      facts = [];
    };
    await each((subject, relation, object) => {
      readLabel(subject, relation, object);
      if (isLeftOut(subject, relation)) leftOut.set(relation, (leftOut.get(relation) ?? 0) + 1);
      else facts.push(entities.of(subject), relations.of(relation), entities.of(object));
      if (facts.length >= 3 * BATCH_FACTS) flush();
    });
    flush();
    return { ...sizes, leftOut: [...leftOut] };
  },
);

export const savedRules = exchange('saved-rules', savedRuleLayout);

const ruleFiles = files({
  option: 'apply',
  describe: async () => null,
  // A header says what the lines below it hold.
  canCut: () => false,
  read: (window, _header, run) => (onRule: (rule: SavedRule) => void) =>
    run.follow(readSavedRules(window, run, onRule)),
});

export const readRules = stage('read-rules', { from: ruleFiles, to: savedRules }, (each, out) =>
  each(out.add),
);
