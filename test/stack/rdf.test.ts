import { expect, it } from 'vitest';
import { rdf } from '../../functions/rdf/job.ts';
import { dataFile, describeWithData } from '../support/files.ts';
import { describeOnStack, expectSameOnStack } from '../support/stack.ts';

describeOnStack('rdf', () => {
  describeWithData('real files', () => {
    it("converts an uploaded ontology to a local run's lines", async () => {
      const { summary } = await expectSameOnStack(rdf, dataFile('rdf/real/wine.owl'));
      expect(summary.counts.quads).toBe(2012);
    });

    it("gives a local run's table of distinct statements from RDF/XML and TriX that are cut", async () => {
      const inputs = ['pizza.owl', 'lib_p11_ontology.trix'].map((name) => dataFile(`rdf/real/${name}`));
      const { summary } = await expectSameOnStack(rdf, inputs, {
        partitionSize: '100KB',
        distinct: true,
        format: 'parquet',
      });
      expect(summary.counts.quads).toBe(2207 + 763);
      expect(summary.stages[0]).toMatchObject({ name: 'convert', tasks: 4 });
    });
  });
});
