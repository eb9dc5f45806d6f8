import * as z from 'zod';
import { fileOption, flagOption } from '../../shared/engine/api/options.ts';
import { isValidIri } from '../../shared/formats/rdf/iri.ts';
import { isLanguageTag } from '../../shared/formats/rdf/terms.ts';
import { parseSitelinks, parseWhere } from './filters/entities.ts';
import { Unreadable } from './filters/expression.ts';

/** Given more than once, all must hold. */
function expression(
  parse: (text: string) => unknown,
  placeholder: string,
  description: string,
): z.ZodOptional<z.ZodType<string | string[], string | string[]>> {
  return z
    .union([z.string(), z.array(z.string())])
    .superRefine((given, context) => {
      try {
        for (const text of [given].flat()) parse(text);
      } catch (error) {
        if (!(error instanceof Unreadable)) throw error;
        context.addIssue(error.message);
      }
    })
    .optional()
    .meta({ description, placeholder, repeats: true });
}

export const options = z.object({
  base: z
    .string()
    .refine(isValidIri, 'expected an absolute IRI, such as https://example.org/data/')
    .optional()
    .meta({ description: "resolves relative IRIs; the file's own address unless told", placeholder: 'IRI' }),
  context: fileOption('a copy of a JSON-LD context that the input only links to'),
  distinct: flagOption('write each statement once, however often the inputs repeat it'),
  where: expression(
    parseWhere,
    'condition',
    'keep the entities of a JSON dump for which it holds: "P31=Q5 and not P570"',
  ),
  sitelink: expression(parseSitelinks, 'sites', 'keep the entities with these sitelinks: "enwiki or dewiki"'),
  type: z
    .enum(['item', 'property', 'lexeme', 'all'])
    .optional()
    .describe('of the entities to keep; items under --where or --sitelink, and otherwise all'),
  predicates: z.array(z.string().min(1)).default([]).meta({
    description: 'keep the statements of these only, such as P31,rdfs:label',
    placeholder: 'name,…',
  }),
  languages: z
    .array(
      z
        .string()
        .overwrite((code) => code.toLowerCase().replaceAll('_', '-'))
        .refine(isLanguageTag, 'expected language codes such as en,de'),
    )
    .default([])
    .meta({
      description: 'keep text with a language tag, and sitelinks, in these only',
      placeholder: 'code,…',
    }),
  literals: z.boolean().default(true).describe('leave out the statements whose object is a literal'),
  format: z
    .enum(['nq', 'nt', 'parquet', 'csv', 'json'])
    .optional()
    .describe("N-Quads unless told; N-Triples, a table, or a JSON dump's entities as JSON lines"),
});

export type Options = z.output<typeof options>;

/** The engine's own type of `format` knows only tables. */
export const formatOf = ({ format = 'nq' }: Pick<Options, 'format'>): NonNullable<Options['format']> =>
  format;
