import { Option } from 'commander';
import * as z from 'zod';
import type { Job } from '../shared/engine/api/job.ts';
import { flagOf, optionsOf } from '../shared/engine/api/options.ts';

/** The part of an option's JSON Schema that shapes its flag. */
interface Field {
  type?: string;
  enum?: string[];
  items?: Field;
  default?: unknown;
  description?: string;
  placeholder?: string;
  namesFiles?: boolean;
  /** The flag may be given more than once. */
  repeats?: boolean;
}

const isNumeric = ({ type }: Field): boolean => type === 'number' || type === 'integer';

/** Text that is no number is passed on as it is, for the schema to refuse. */
function parseValue(field: Field, text: string): unknown {
  if (field.items) return text.split(',').map((item) => parseValue(field.items ?? {}, item.trim()));
  return isNumeric(field) && text.trim() !== '' && !Number.isNaN(Number(text)) ? Number(text) : text;
}

function placeholderOf(field: Field): string {
  if (field.placeholder) return field.placeholder;
  if (field.items) return `${placeholderOf(field.items)},…`;
  return field.enum?.join('|') ?? (isNumeric(field) ? 'n' : 'text');
}

function flagFor(name: string, field: Field): Option {
  const { description = '', default: fallback } = field;
  if (field.type === 'boolean')
    return new Option(fallback === true ? flagOf(name).replace('--', '--no-') : flagOf(name), description);
  const help = String(fallback ?? '') === '' ? description : `${description} (default: ${fallback})`;
  return new Option(`${flagOf(name)} <${placeholderOf(field)}>`, help).argParser((text, earlier: unknown) => {
    const value = parseValue(field, text);
    return earlier !== undefined && (field.namesFiles || field.repeats || field.items)
      ? [earlier, value].flat()
      : value;
  });
}

/** A flag for each option of a job. Defaults and checks stay with the schema. */
export function flagsOf(job: Job): Option[] {
  const { properties = {} } = z.toJSONSchema(optionsOf(job), { io: 'input' });
  return Object.entries(properties).map(([name, field]) => flagFor(name, field as Field));
}
