import { type Layout, layout } from '../../../shared/formats/rows.ts';

/** A revision's extra features, by the place of the column among those of all files. Null is missing. */
export type ExtraValues = (number | string | null)[];

const { number, string, boolean, orNull, list } = layout;

const valueLayout: Layout<number | string> = {
  write(out, value) {
    boolean.write(out, typeof value === 'string');
    if (typeof value === 'string') string.write(out, value);
    else number.write(out, value);
  },
  read: (from) => (boolean.read(from) ? string : number).read(from),
};

export const extraLayout: Layout<ExtraValues> = list(orNull(valueLayout));

/** How R, pandas and SQL write a missing number. In a column of text, "NA" is a value. */
export const isMissing = (cell: string): boolean => /^(|na|n\/a|nan|null|none|\\N)$/i.test(cell);

/** Undefined if the two give one column different values. */
export function mergeExtra(a: ExtraValues, b: ExtraValues): ExtraValues | undefined {
  const agree = a.every((value, i) => value === null || b[i] === null || value === b[i]);
  return agree ? a.map((value, i) => value ?? b[i]) : undefined;
}
