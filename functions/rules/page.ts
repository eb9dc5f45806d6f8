import { countOf } from '../../shared/base/wording.ts';
import type { Figure } from '../../shared/report/blocks.ts';
import { renderReport, type Section } from '../../shared/report/page.ts';
import type { RunFacts } from '../../shared/report/run-section.ts';
import { type Column, table } from '../../shared/report/table.ts';
import { LISTED_PER_RELATION } from './prediction/likeliest.ts';
import type { Figures } from './prediction/questions.ts';
import { ANY_LENGTH, type Ranking } from './prediction/ranking.ts';

export interface ListedRule {
  text: string;
  example: string;
  head: string;
  support: number;
  headCoverage: number;
  standardConfidence: number;
  pcaConfidence: number;
}

export interface ListedPrediction {
  fact: string;
  evidence: string;
  relation: string;
  score: number;
  rules: number;
}

interface Relation {
  name: string;
  facts: number;
  rules: number;
  ranking: Ranking;
  test?: Figures;
}

interface MiningResults {
  counts: { facts: number; rules: number; entities: number; predictions: number };
  /** Whether the rules came from a file. */
  applied: boolean;
  /** Whether validation facts chose them. */
  wereChosen: boolean;
  test?: Figures;
  valid?: Figures;
  rules: ListedRule[];
  predictions: ListedPrediction[];
  relations: Relation[];
}

const LISTED_RELATIONS = 2000;

const TEST_COLUMNS: Column<Relation>[] = [
  { label: 'Test facts', cell: ({ test }) => test?.facts ?? 0 },
  { label: 'Hits@10', format: 'percent', cell: ({ test }) => test?.hitsAt10 ?? null },
  { label: 'MRR', format: 'decimal', cell: ({ test }) => test?.mrr ?? null },
];

function rulesSection({ rules, counts, wereChosen }: MiningResults): Section {
  const order = wereChosen
    ? ' Rules come in the order of their standard confidence, lowered where their support is small. The counts of a rule that matches very often are estimates.'
    : '';
  return {
    title: 'Rules',
    intro: `Read “∧” as “and” and “⇒” as “implies”. Below each rule is a case of it from the input. Support counts the facts that a rule explains, and coverage is their share of its relation. Standard confidence takes every missing fact for false. PCA confidence does so only where the entity has some fact of that relation.${order}`,
    body: table({
      rows: rules,
      cut: { total: counts.rules, kept: 'most confident rules', rest: 'rules.tsv' },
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

function predictionsSection({ predictions, counts }: MiningResults): Section {
  return {
    title: 'Predictions',
    intro:
      'Facts that the rules imply and the input lacks. Below each are the facts that fired its best rule.',
    body: table({
      rows: predictions,
      pageSize: 10,
      cut: {
        total: counts.predictions,
        kept: `likeliest predictions (up to ${LISTED_PER_RELATION} for each relation)`,
        rest: 'predictions/',
      },
      empty: 'The rules imply nothing new.',
      columns: [
        {
          label: 'Fact',
          wide: true,
          cell: ({ fact, evidence }) => [fact, { text: evidence, style: 'note' }],
        },
        { label: 'Relation', filter: true, cell: ({ relation }) => relation },
        { label: 'Score', format: 'score', cell: ({ score }) => score },
        { label: 'Rules that give it', cell: ({ rules }) => rules },
      ],
    }),
  };
}

function inWords({ confidence, discount, minConfidence, maxAtoms, constants }: Ranking): string {
  const kinds = { none: 'no constants', closed: 'constants in closed rules', all: 'constants' };
  const combined = discount === 0 ? 'best rule first' : discount === 1 ? 'noisy-or' : `discount ${discount}`;
  const length = maxAtoms < ANY_LENGTH ? `up to ${maxAtoms} atoms` : 'any length';
  return `${length}, ${kinds[constants]}, ${confidence.replace('pca', 'PCA')} confidence from ${minConfidence}, ${combined}`;
}

function relationsSection({ relations, test, valid }: MiningResults): Section {
  return {
    title: 'Relations',
    intro:
      valid &&
      'The validation facts chose for each relation which rules count, and how those that give the same answer add up. Each further rule counts for the “discount” times the one before: at 0 it only breaks ties, and at 1 (noisy-or) it counts in full.',
    body: table({
      rows: [...relations].sort((a, b) => b.facts - a.facts).slice(0, LISTED_RELATIONS),
      pageSize: 10,
      cut: {
        total: relations.length,
        kept: 'largest relations',
        rest: 'the input, and their rules in rules.tsv',
      },
      columns: [
        { label: 'Relation', cell: (relation) => relation.name },
        { label: 'Facts', cell: (relation) => relation.facts },
        { label: 'Rules that conclude it', cell: (relation) => relation.rules },
        ...(test ? TEST_COLUMNS : []),
        ...(valid
          ? [
              {
                label: 'Chosen on the validation facts',
                wide: true,
                cell: ({ ranking }: Relation) => inWords(ranking),
              },
            ]
          : []),
      ],
    }),
  };
}

function rankingFigures({ facts, hitsAt1, hitsAt10, mrr }: Figures, kind: string): Figure[] {
  return [
    { label: 'Hits@1', value: hitsAt1, format: 'percent', note: `ranked first, of ${countOf(facts, kind)}` },
    { label: 'Hits@10', value: hitsAt10, format: 'percent', note: 'ranked in the first ten' },
    { label: 'Mean reciprocal rank', value: mrr, format: 'decimal', note: 'the mean of 1 / rank' },
  ];
}

export function renderPage(results: MiningResults, run: RunFacts): string {
  const { counts, applied, test, valid } = results;
  const [facts, rules] = [
    `${countOf(counts.facts, 'fact')} about ${countOf(counts.entities, 'entity', 'entities')}`,
    countOf(counts.rules, 'rule'),
  ];
  const origin = applied ? `${rules} from a file met ${facts}.` : `Mining ${facts} gave ${rules}.`;
  const choice = valid ? ` ${countOf(valid.facts, 'validation fact')} chose which rules count, and how.` : '';
  return renderReport({
    job: 'rules',
    title: 'Rules in a knowledge base',
    lead: `${origin}${choice} The rules imply ${countOf(counts.predictions, 'fact')} that the input lacks, listed in predictions/ with their evidence.`,
    figures: [
      { label: 'Facts', value: counts.facts },
      { label: 'Rules', value: counts.rules },
      { label: 'Predictions', value: counts.predictions },
      ...(test
        ? rankingFigures(test, 'held-out fact')
        : valid
          ? rankingFigures(valid, 'validation fact')
          : []),
    ],
    sections: [rulesSection(results), predictionsSection(results), relationsSection(results)],
    run,
  });
}
