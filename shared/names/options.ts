import * as z from 'zod';
import { fileOption, serverOption } from '../engine/api/options.ts';

const FROM_API = 'api';

/** The options of a job that shows names in place of Wikidata's ids. */
export const nameOptions = {
  names: fileOption(
    'names for ids: a file of two columns, a JSON entity dump, an earlier run, or "api" to ask Wikidata',
    [FROM_API],
  ),
  language: z
    .array(
      z
        .string()
        .toLowerCase()
        .regex(/^[a-z]{2,8}([-_][a-z0-9]{1,9})*$/, 'expected language codes such as de,en')
        .overwrite((code) => code.replaceAll('_', '-')),
    )
    .default([])
    .meta({ description: 'of names, best first; then mul and English', placeholder: 'code,…' }),
  api: serverOption("the api.php that --names api asks; Wikidata's unless told"),
  contact: z
    .string()
    .regex(/^[ -~]+$/, 'expected an e-mail or web address in plain ASCII')
    .optional()
    .describe('your e-mail or web address, for which Wikimedia answers --names api faster'),
};

export function asksApi({ names }: { names?: string | string[] }): boolean {
  return [names].flat().includes(FROM_API);
}
