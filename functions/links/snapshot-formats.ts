import { formatTimestamp } from '../../shared/formats/tables/csv.ts';
import { xmlText } from '../../shared/formats/xml-text.ts';
import type { SnapshotEdge, SnapshotNode } from './snapshots.ts';

/** A file is its `head`, every node, its `middle`, every edge and its `foot`. A node's id is its title. */
interface GraphFormat {
  head: string;
  node(node: SnapshotNode): string;
  middle: string;
  edge(edge: SnapshotEdge, index: number): string;
  foot: string;
}

type Values = [name: string, value: string | number][];

/** Both formats have these names for the types. */
const NODE_TYPES = Object.entries({ kind: 'string', page_id: 'long' });
const EDGE_TYPES = Object.entries({ ts_from: 'string', similarity: 'double' });
const DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>';

const nodeValues = ({ kind, pageId }: SnapshotNode): Values => [
  ['kind', kind],
  ['page_id', pageId],
];
const edgeValues = ({ since, similarity }: SnapshotEdge): Values => [
  ['ts_from', formatTimestamp(since)],
  ['similarity', Number(similarity.toPrecision(7))],
];
const ends = ({ source, target }: SnapshotEdge): string =>
  `source="${xmlText(source)}" target="${xmlText(target)}"`;

/** Leaves out what is missing. */
const listed = (values: Values, element: (name: string, value: string | number) => string): string =>
  values.map(([name, value]) => (Number.isNaN(value) ? '' : element(name, value))).join('');

const data = (values: Values): string =>
  listed(values, (name, value) => `<data key="${name}">${value}</data>`);
const keys = (of: string, types: Values): string =>
  listed(types, (name, type) => `<key id="${name}" for="${of}" attr.name="${name}" attr.type="${type}"/>\n`);

const graphml: GraphFormat = {
  head: `${DECLARATION}
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
${keys('node', [['label', 'string'], ...NODE_TYPES])}${keys('edge', EDGE_TYPES)}<graph edgedefault="directed">
`,
  node: (node) =>
    `<node id="${xmlText(node.title)}">${data([['label', xmlText(node.title)], ...nodeValues(node)])}</node>\n`,
  middle: '',
  edge: (edge) => `<edge ${ends(edge)}>${data(edgeValues(edge))}</edge>\n`,
  foot: '</graph>\n</graphml>\n',
};

const attvalues = (values: Values): string =>
  `<attvalues>${listed(values, (name, value) => `<attvalue for="${name}" value="${value}"/>`)}</attvalues>`;
const attributes = (of: string, types: Values): string =>
  `<attributes class="${of}">${listed(types, (name, type) => `<attribute id="${name}" title="${name}" type="${type}"/>`)}</attributes>`;

/** Version 1.2, which more programs read than 1.3. */
const gexf: GraphFormat = {
  head: `${DECLARATION}
<gexf xmlns="http://www.gexf.net/1.2draft" version="1.2">
<graph defaultedgetype="directed" mode="static">
${attributes('node', NODE_TYPES)}
${attributes('edge', EDGE_TYPES)}
<nodes>
`,
  node: (node) =>
    `<node id="${xmlText(node.title)}" label="${xmlText(node.title)}">${attvalues(nodeValues(node))}</node>\n`,
  middle: '</nodes>\n<edges>\n',
  edge: (edge, index) => `<edge id="${index}" ${ends(edge)}>${attvalues(edgeValues(edge))}</edge>\n`,
  foot: '</edges>\n</graph>\n</gexf>\n',
};

/** By the ending of the file's name. */
export const GRAPH_FORMATS = { graphml, gexf };
