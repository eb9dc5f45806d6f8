import { countOf, formatCount } from '../../shared/base/wording.ts';
import type { Figure } from '../../shared/report/blocks.ts';
import { renderReport, type Section } from '../../shared/report/page.ts';
import type { RunFacts } from '../../shared/report/run-section.ts';
import { table } from '../../shared/report/table.ts';

export interface ListedRule {
  text: string;
  example: string;
  head: string;
  support: number;
  headCoverage: number;
  standardConfidence: number;
  pcaConfidence: number;
}

export interface TestFigures {
  testFacts: number;
  hitsAt1: number;
  hitsAt10: number;
  /** Mean reciprocal rank. */
  mrr: number;
}

interface MiningResults {
  counts: { facts: number; rules: number; entities: number; predictions: number };
  test?: TestFigures;
  rules: ListedRule[];
  relations: { name: string; facts: number; rules: number }[];
}

const LISTED_RELATIONS = 2000;

function rulesSection({ rules, counts }: MiningResults): Section {
  const leftOut =
    counts.rules > rules.length
      ? ` These are the ${formatCount(rules.length)} most confident, and rules.tsv has all.`
      : '';
  return {
    title: 'Rules',
    intro: `Support counts the facts that a rule explains, and coverage is their share of its relation. Standard confidence takes every missing fact for false. PCA confidence does so only where the entity has some fact of that relation.${leftOut}`,
    body: table({
      rows: rules,
      empty: 'No rule reaches the thresholds.',
      columns: [
        { label: 'Rule', wide: true, cell: ({ text, example }) => [text, { text: example, style: 'note' }] },
        { label: 'Head', filter: true, cell: (rule) => rule.head },
        { label: 'PCA confidence', format: 'score', cell: (rule) => rule.pcaConfidence },
        { label: 'Standard', format: 'decimal', cell: (rule) => rule.standardConfidence },
        { label: 'Support', cell: (rule) => rule.support },
        { label: 'Coverage', format: 'percent', cell: (rule) => rule.headCoverage },
      ],
    }),
  };
}

function relationsSection({ relations }: MiningResults): Section {
  return {
    title: 'Relations',
    intro:
      relations.length > LISTED_RELATIONS &&
      `The ${formatCount(LISTED_RELATIONS)} largest of ${formatCount(relations.length)}.`,
    body: table({
      rows: [...relations].sort((a, b) => b.facts - a.facts).slice(0, LISTED_RELATIONS),
      pageSize: 10,
      columns: [
        { label: 'Relation', cell: (relation) => relation.name },
        { label: 'Facts', cell: (relation) => relation.facts },
        { label: 'Rules that conclude it', cell: (relation) => relation.rules },
      ],
    }),
  };
}

function testFigures({ testFacts, hitsAt1, hitsAt10, mrr }: TestFigures): Figure[] {
  return [
    { label: 'Hits@1', value: hitsAt1, format: 'percent', note: `on ${countOf(testFacts, 'held-out fact')}` },
    { label: 'Hits@10', value: hitsAt10, format: 'percent' },
    { label: 'Mean reciprocal rank', value: mrr, format: 'decimal' },
  ];
}

export function renderPage(results: MiningResults, run: RunFacts): string {
  const { counts, test } = results;
  return renderReport({
    job: 'rules',
    title: 'Rules in a knowledge base',
    lead: `Mining ${countOf(counts.facts, 'fact')} about ${countOf(counts.entities, 'entity', 'entities')} gave ${countOf(counts.rules, 'rule')}. Together they imply ${countOf(counts.predictions, 'fact')} that the input lacks, listed in predictions/ with their evidence.`,
    figures: [
      { label: 'Facts', value: counts.facts },
      { label: 'Rules', value: counts.rules },
      { label: 'Predictions', value: counts.predictions },
      ...(test ? testFigures(test) : []),
    ],
    sections: [rulesSection(results), relationsSection(results)],
    run,
  });
}
