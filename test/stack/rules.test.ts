import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { rules } from '../../functions/rules/job.ts';
import { dataFile, describeWithData, scratch } from '../support/files.ts';
import { winnower } from '../support/runs.ts';
import { describeOnStack, expectSameOnStack, expectSameResults } from '../support/stack.ts';

describeOnStack('rules', () => {
  describeWithData('a real knowledge base', () => {
    it("gives a local run's rules and predictions for an upload", async () => {
      const { summary } = await expectSameOnStack(rules, dataFile('rules/yago2-sample.tsv.gz'));
      expect(summary.counts).toMatchObject({ facts: 46_684, rules: 78 });
      expect(summary.stages.find(({ name }) => name === 'search').tasks).toBeGreaterThan(1);
    });
  });

  describeWithData('a JSON dump', () => {
    it('gives named rules in two commands, as it does here', async () => {
      const commands = async (...where) => {
        const [graph, found] = [scratch(), scratch()];
        const dump = dataFile('wikidata/json/opentapioca-sample.json.bz2');
        for (const [out, ...command] of [
          [graph, 'rdf', dump, '--languages', 'en'],
          [found, 'rules', graph, '--names', dataFile('wikidata/names.tsv.gz')],
        ]) {
          const { status, stderr } = await winnower([...command, '--out', out, ...where]);
          expect(status, stderr).toBe(0);
        }
        return { out: found, summary: JSON.parse(readFileSync(join(found, 'summary.json'), 'utf8')) };
      };
      const there = await commands('--cloud');
      await expectSameResults(there, await commands('--workers', '1'));
      expect(readFileSync(join(there.out, 'named-rules.tsv'), 'utf8')).toContain(
        '⇒ diplomatic relation [P530](a, b)',
      );
    });
  });
});
