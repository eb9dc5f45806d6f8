import * as z from 'zod';
import { fileOption, flagOption, sizeOption } from '../../shared/engine/api/options.ts';
import { nameOptions } from '../../shared/names/options.ts';

export interface Thresholds {
  minHeadCoverage: number;
  minPca: number;
  minHeadSize: number;
  maxAtoms: number;
}

const AMIE: Thresholds = { minHeadCoverage: 0.01, minPca: 0.1, minHeadSize: 100, maxAtoms: 3 };
/** Under `--valid` all is mined that might help, and the validation facts decide what stays. */
const WIDEST: Thresholds = { minHeadCoverage: 0, minPca: 0, minHeadSize: 2, maxAtoms: 5 };

export function thresholdsOf(given: Partial<Thresholds> & { valid?: unknown }): Thresholds {
  const usual = given.valid === undefined ? AMIE : WIDEST;
  return {
    minHeadCoverage: given.minHeadCoverage ?? usual.minHeadCoverage,
    minPca: given.minPca ?? usual.minPca,
    minHeadSize: given.minHeadSize ?? usual.minHeadSize,
    maxAtoms: given.maxAtoms ?? usual.maxAtoms,
  };
}

const threshold = (name: keyof Thresholds, range: z.ZodNumber, what: string): z.ZodOptional<z.ZodNumber> =>
  range.optional().describe(`${what} (default: ${AMIE[name]}, or ${WIDEST[name]} with --valid)`);

const share = z.number().min(0).max(1);

const relations = (description: string): z.ZodDefault<z.ZodArray<z.ZodString>> =>
  z.array(z.string().min(1)).default([]).meta({ description, placeholder: 'relation,…' });

export const options = z
  .object({
    minHeadCoverage: threshold(
      'minHeadCoverage',
      share,
      "the least share of the head relation's facts that a rule explains",
    ),
    minPca: threshold('minPca', share, 'the least PCA confidence of a rule'),
    minHeadSize: threshold('minHeadSize', z.int().min(1), 'the fewest facts of a head'),
    maxAtoms: threshold('maxAtoms', z.int().min(2).max(5), 'the most atoms of a rule, its head included'),
    constants: flagOption('allow atoms with a constant'),
    heads: relations('mine rules for these relations only'),
    exclude: relations('leave these relations out'),
    schema: flagOption("keep rdf:type, the RDFS and OWL vocabulary, and a JSON dump's terms and sitelinks"),
    apply: fileOption("predict with the rules in this file, which may be AMIE's output, and mine nothing"),
    valid: fileOption('validation facts on which to choose the rules and how they are combined'),
    test: fileOption('held-out facts on which to report hits@1, hits@10 and mean reciprocal rank'),
    ...nameOptions,
    memory: sizeOption.optional().describe("that a task may use; the machine's share per worker unless told"),
  })
  // So that the summary records what was used.
  .overwrite((given) => ({ ...given, ...thresholdsOf(given) }));

export type Options = z.output<typeof options>;
