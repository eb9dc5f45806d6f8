import * as z from 'zod';
import { fileOption, flagOption, sizeOption } from '../../shared/engine/api/options.ts';

const share = (fallback: number, description: string): z.ZodDefault<z.ZodNumber> =>
  z.number().min(0).max(1).default(fallback).describe(description);

const relations = (description: string): z.ZodDefault<z.ZodArray<z.ZodString>> =>
  z.array(z.string().min(1)).default([]).meta({ description, placeholder: 'relation,…' });

export const options = z.object({
  minHeadCoverage: share(0.01, "the least share of the head relation's facts that a rule explains"),
  minPca: share(0.1, 'the least PCA confidence of a rule'),
  minHeadSize: z.int().min(1).default(100).describe('the fewest facts of a head'),
  maxAtoms: z.int().min(2).max(5).default(3).describe('the most atoms of a rule, its head included'),
  constants: flagOption('allow atoms with a constant'),
  heads: relations('mine rules for these relations only'),
  exclude: relations('leave these relations out'),
  schema: flagOption('keep rdf:type and the RDFS and OWL vocabulary'),
  test: fileOption('held-out facts on which to report hits@1, hits@10 and mean reciprocal rank'),
  memory: sizeOption.optional().describe("that a task may use; the machine's share per worker unless told"),
});

export type Options = z.output<typeof options>;
