import { countOf, formatCount } from '../../shared/base/wording.ts';
import { PREFIXES } from '../../shared/formats/rdf/terms.ts';
import type { Cell } from '../../shared/report/cells.ts';
import { chart } from '../../shared/report/charts.ts';
import { renderReport, type Section } from '../../shared/report/page.ts';
import type { RunFacts } from '../../shared/report/run-section.ts';
import { table } from '../../shared/report/table.ts';
import type { FileInfo } from '../../shared/storage/store.ts';
import type { Facet } from './census.ts';
import type { FacetCounts } from './stages/tally.ts';

export interface FileSummary extends FileInfo {
  syntax: string;
  statements: number;
  entities: number;
  partitions: number;
}

interface GraphSummary {
  totals: Record<Facet, FacetCounts>;
  files: FileSummary[];
  /** Under `--distinct`. */
  duplicates: number | undefined;
  /** Of JSON dumps: how many were kept, and of how many. */
  entities?: { entities: number; entitiesRead: number };
  asJson: boolean;
}

const BARS = 12;
const FILES_LISTED = 1000;

const fullName = (key: string): string => key.replace(/^<|>$/g, '');

/** `owl:Class`, in a well-known vocabulary. */
function prefixedName(key: string): string | undefined {
  const name = fullName(key);
  const known = Object.entries(PREFIXES).find(([, namespace]) => name.startsWith(namespace));
  return known && `${known[0]}:${name.slice(known[1].length)}`;
}

const shortName = (key: string): string => prefixedName(key) ?? fullName(key).replace(/^.*[/#](?=.)/, '');

/** With the prefixed name first, where there is one, since that is what people know and search for. */
function nameCell(key: string): Cell {
  const [short, full] = [prefixedName(key), fullName(key)];
  return short
    ? [
        { text: short, style: 'code' },
        { text: full, style: 'note' },
      ]
    : { text: full, style: 'code' };
}

function facetSection(title: string, label: string, what: string, counts: FacetCounts): Section | false {
  const { keys, statements, commonest } = counts;
  const leaders = commonest.slice(0, BARS);
  const names = leaders.map(([key]) => shortName(key));
  const bars = leaders.map(([key, value], i) => ({
    label: names.indexOf(names[i]) === names.lastIndexOf(names[i]) ? names[i] : fullName(key),
    value,
  }));
  return (
    keys > 0 && {
      title,
      intro: `${countOf(statements, 'statement')}${what}.`,
      body: [
        keys > 1 &&
          chart(
            { title: `Commonest ${title.toLowerCase()}` },
            { kind: 'bars', x: { label: 'Statements' }, bars },
          ),
        table({
          rows: commonest,
          pageSize: 10,
          cut: { total: keys, kept: `commonest ${title.toLowerCase()}`, rest: 'quads/' },
          columns: [
            { label, wide: true, cell: ([key]) => nameCell(key) },
            { label: 'Statements', cell: ([, count]) => count },
            { label: 'Share', format: 'percent', cell: ([, count]) => count / statements },
          ],
        }),
      ],
    }
  );
}

function fileSection(files: FileSummary[], asJson: boolean): Section {
  return {
    title: 'Files',
    body: table({
      rows: files.slice(0, FILES_LISTED),
      cut: { total: files.length, kept: 'first files', rest: 'summary.json' },
      columns: [
        { label: 'File', wide: true, cell: ({ location }) => ({ text: location, style: 'code' }) },
        { label: 'Syntax', cell: ({ syntax }) => syntax },
        { label: 'Partitions', cell: ({ partitions }) => partitions },
        asJson
          ? { label: 'Entities read', cell: ({ entities }) => entities }
          : { label: 'Statements', cell: ({ statements }) => statements },
      ],
    }),
  };
}

export function renderPage(
  { totals, files, duplicates, entities, asJson }: GraphSummary,
  run: RunFacts,
): string {
  const { predicates, classes, graphs, languages } = totals;
  const syntaxes = [...new Set(files.map(({ syntax }) => syntax))].join(', ');
  const repeats =
    duplicates === undefined
      ? 'A statement that the input repeats is written and counted each time.'
      : `Each is written once: the input had ${countOf(duplicates, 'repeat')} besides.`;
  const source = `${countOf(files.length, 'file')} (${syntaxes})`;
  const kept = entities
    ? `${formatCount(entities.entities)} of ${countOf(entities.entitiesRead, 'entity', 'entities')}`
    : '';
  const ofStatements = [
    { label: 'Statements', value: predicates.statements },
    { label: 'Predicates', value: predicates.keys },
    { label: 'Classes', value: classes.keys },
    { label: 'Named graphs', value: graphs.keys },
    { label: 'Languages', value: languages.keys },
  ];
  return renderReport({
    job: 'rdf',
    title: 'What the graph holds',
    lead: asJson
      ? `Of ${source}, ${kept} were kept, now in entities/.`
      : `${source} gave ${countOf(predicates.statements, 'statement')}${kept && ` about ${kept}`}, now in quads/. ${repeats}`,
    figures: [
      ...(entities ? [{ label: 'Entities', value: entities.entities }] : []),
      ...(asJson ? [] : ofStatements),
    ],
    sections: [
      facetSection('Predicates', 'Predicate', ', by predicate', predicates),
      facetSection('Classes', 'Class', ' of rdf:type, by object', classes),
      facetSection('Graphs', 'Graph', ' in named graphs', graphs),
      facetSection('Languages', 'Language', ' with a language tag', languages),
      fileSection(files, asJson),
    ],
    run,
  });
}
