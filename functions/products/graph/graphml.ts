import { xmlText } from '../../../shared/formats/xml-text.ts';
import type { Graph } from './metrics.ts';

const HEAD = `<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="kind" for="node" attr.name="kind" attr.type="string"/>
<key id="bipartite" for="node" attr.name="bipartite" attr.type="int"/>
<key id="label" for="node" attr.name="label" attr.type="string"/>
<graph edgedefault="undirected">
`;

/** Line by line. A company's node has the company's id, and a product's has its key behind `product:`. */
export function* graphmlLines(graph: Graph, nameOf: (product: string) => string | null): Generator<string> {
  const { companies, products, sellers, goods } = graph;
  let prefix = 'product:';
  while (companies.some((company) => company.startsWith(prefix))) prefix += ':';
  const ids = [...companies, ...products.map((product) => prefix + product)].map(xmlText);

  yield HEAD;
  for (const [node, id] of ids.entries()) {
    const product = node >= companies.length && products[node - companies.length];
    const label = product ? xmlText(nameOf(product) ?? product) : id;
    const side = `<data key="kind">${product ? 'product' : 'company'}</data><data key="bipartite">${product ? 1 : 0}</data>`;
    yield `<node id="${id}">${side}<data key="label">${label}</data></node>\n`;
  }
  for (const [edge, seller] of sellers.entries())
    yield `<edge source="${ids[seller]}" target="${ids[goods[edge]]}"/>\n`;
  yield '</graph>\n</graphml>\n';
}
