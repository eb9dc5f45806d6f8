import * as z from 'zod';
import { flagOption } from '../../shared/engine/api/options.ts';
import { isValidIri } from '../../shared/formats/rdf/iri.ts';

export const options = z.object({
  base: z
    .string()
    .refine(isValidIri, 'expected an absolute IRI, such as https://example.org/data/')
    .optional()
    .meta({ description: "resolves relative IRIs; the file's own address unless told", placeholder: 'IRI' }),
  distinct: flagOption('write each statement once, however often the inputs repeat it'),
});

export type Options = z.output<typeof options>;
