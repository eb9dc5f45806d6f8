import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { rules } from '../../../functions/rules/job.ts';
import { Random } from '../../../shared/base/random.ts';
import { dataFile, describeWithData, scratchFile, unpacked } from '../../support/files.ts';
import { readTable, runJob } from '../../support/runs.ts';
import { BruteForce, readRules } from './brute-force.ts';

const tsv = (facts) => scratchFile('facts.tsv', facts.map((fact) => `${fact.join('\t')}\n`).join(''));
const mined = (out) => readRules(join(out, 'rules.tsv'));
const mapValues = (map, change) => new Map([...map].map(([key, value]) => [key, change(value)]));

const base = (entities, relations) =>
  fc.array(
    fc.tuple(fc.constantFrom(...entities), fc.constantFrom(...relations), fc.constantFrom(...entities)),
    { minLength: 6, maxLength: 22 },
  );
const thresholds = fc.record({
  minHeadCoverage: fc.constantFrom(0, 0.2, 0.5),
  minPca: fc.constantFrom(0, 0.25, 0.5),
  minHeadSize: fc.constantFrom(1, 2, 4),
});

it.each([
  [{ maxAtoms: 3 }, base('ABCDEF', 'pqr'), 15],
  [{ maxAtoms: 4 }, base('ABCDE', 'pq'), 8],
  [{ maxAtoms: 3, constants: true }, base('ABCD', 'pq'), 8],
  [{ maxAtoms: 4, constants: true }, base('ABC', 'p'), 3],
])(
  'finds the rules, figures and predictions that brute force finds with %j',
  async (shape, facts, numRuns) => {
    let found = 0;
    await fc.assert(
      fc.asyncProperty(facts, thresholds, async (all, limits) => {
        const { out } = await runJob(rules, tsv(all), { ...shape, ...limits });
        const [oracle, ours] = [new BruteForce(all), mined(out)];
        expect(mapValues(ours, (rule) => rule.counts)).toEqual(oracle.mine({ ...shape, ...limits }));
        found += ours.size;

        const best = new Map();
        for (const { head, body, counts } of ours.values()) {
          for (const fact of oracle
            .conclusions(head, body)
            .filter((one) => oracle.matching(one).length === 0)) {
            best.set(fact.join(' '), Math.max(best.get(fact.join(' ')) ?? 0, counts[0] / counts[2]));
          }
        }
        const predictions = await readTable(out, 'predictions');
        expect(predictions).toHaveLength(best.size);
        for (const { subject, predicate, object, confidence, evidence } of predictions) {
          expect(confidence).toBe(best.get(`${subject} ${predicate} ${object}`));
          for (const fact of evidence.match(/\S+ {2}\S+ {2}\S+/g))
            expect(oracle.matching(fact.split('  '))).toHaveLength(1);
        }
      }),
      { numRuns, endOnFailure: true },
    );
    expect(found).toBeGreaterThan(10);
  },
);

it('ranks held-out facts among the answers not known to be right, and shares a tie', async () => {
  const split = (text) => text.split(', ').map((fact) => fact.split(' '));
  const facts = tsv(split('A likes B, A knows B, A knows C, A knows D, A knows E, F knows G'));
  // "A likes ?" has C and D tied with E, the other of the two filtered. Each "? likes" has A alone. No rule gives H.
  const test = tsv(split('A likes C, A likes D, F likes H'));
  const { summary } = await runJob(rules, facts, { minHeadSize: 1, maxAtoms: 2, heads: ['likes'], test });
  expect(summary.metrics).toEqual({
    testFacts: 3,
    hitsAt1: (0.5 + 0.5 + 1 + 1) / 6,
    hitsAt3: 4 / 6,
    hitsAt10: 4 / 6,
    mrr: (0.75 + 0.75 + 1 + 1) / 6,
  });
});

describeWithData("AMIE's sets", () => {
  it.each([
    ['yago2-sample', 46_684, 78],
    ['umls', 5216, 7761],
    ['wn18rr', 86_835, 34],
  ])("gives exactly AMIE's rules and figures for %s", async (name, facts, count) => {
    const { out, summary } = await runJob(rules, dataFile(`rules/${name}.tsv.gz`));
    const lines = (all) => [...all].map(([rule, { figures }]) => `${rule} ${figures}`).sort();
    expect(summary.counts).toMatchObject({ facts, rules: count });
    expect(lines(mined(out))).toEqual(lines(readRules(unpacked(`rules/expected/${name}.tsv.gz`))));
  });

  it("gives all of AMIE's rules with constants, and more of each kind that brute force confirms", async () => {
    const file = unpacked('rules/yago2-sample.tsv.gz');
    const oracle = new BruteForce(
      readFileSync(file, 'utf8')
        .trim()
        .split('\n')
        .map((line) => line.replace(/\.$/, '').split('\t')),
    );
    const ours = mined((await runJob(rules, file, { constants: true })).out);
    const amie = readRules(unpacked('rules/expected/yago2-sample-constants.tsv.gz'));
    expect(amie.size).toBe(17_288);
    expect(
      [...amie].filter(([name, { figures }]) => String(ours.get(name)?.figures) !== String(figures)),
    ).toEqual([]);

    // A kind is a rule's shape, with the places at which a relation repeats.
    const kinds = new Map();
    for (const [name, rule] of ours) {
      if (amie.has(name)) continue;
      const atoms = [rule.head, ...rule.body];
      const shape = ([subject, relation, object]) =>
        [subject, object]
          .map((term) => (term[0] === '?' ? term : 'constant'))
          .join(atoms.findIndex((atom) => atom[1] === relation));
      const kind = String(atoms.map(shape));
      if (!kinds.has(kind)) kinds.set(kind, []);
      kinds.get(kind).push(rule);
    }
    expect(kinds.size).toBeGreaterThan(10);
    for (const { head, body, counts } of [...kinds.values()].flatMap((some) =>
      new Random(1).shuffle(some).slice(0, 5),
    )) {
      expect(oracle.objection(head, body)).toBeUndefined();
      expect(oracle.counts(head, body)).toEqual(counts);
    }
  });
});
