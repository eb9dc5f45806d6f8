import type { Change } from '../../../shared/formats/wikibase/change.ts';
import type { Edit } from './edit.ts';

/** As much of an edit's main change as a reason may speak of. */
export type Subject = Pick<Change, 'part' | 'action' | 'key'>;

/** Why a value raised the score, in a patroller's words. Undefined where there is nothing true to say. */
export type Says<Value> = (value: Value, main: Subject | undefined) => string | undefined;

/** What keeps a feature out of some models, and how it gives its reason. A flag is 1 or 0 to `says`. */
export interface Traits<Said = number> {
  says?: Says<Said>;
  /** It describes who edited, so `--fair` leaves it out. */
  ofEditor?: true;
  /** It needs earlier edits or a side file, which a live edit comes without, so `--live` leaves it out. */
  needsContext?: true;
  /** It tells one item or year from another, so a model that is trained on a few items leaves it out. */
  ofSample?: true;
  /** It stands in for time, so it is left out unless `--with-ids`. */
  rawId?: true;
}

type Missing = null | undefined;

type SaidOf<Value> = Value extends string ? string : number;

interface Declared<Type, Value> extends Traits<SaidOf<Value>> {
  name: string;
  type: Type;
  meaning: string;
  /** Missing is `null`, `undefined` or NaN. */
  value(edit: Edit): Value | Missing;
}

export type NumericFeature = Declared<'int' | 'double', number> | Declared<'boolean', boolean>;
export type StringFeature = Declared<'string', string>;
export type Feature = NumericFeature | StringFeature;

function declare<Type, Value>(type: Type) {
  return (
    name: string,
    meaning: string,
    value: (edit: Edit) => Value | Missing,
    traits: Traits<SaidOf<Value>> = {},
  ): Declared<Type, Value> => ({
    name,
    type,
    meaning,
    value,
    ...traits,
  });
}

export const count = declare<'int', number>('int');
export const ratio = declare<'double', number>('double');
export const flag = declare<'boolean', boolean>('boolean');
export const category = declare<'string', string>('string');

export const CONTEXT = { needsContext: true } as const;
export const EDITOR = { ofEditor: true } as const;
export const EDITOR_CONTEXT = { ofEditor: true, needsContext: true } as const;
export const SAMPLE = { ofSample: true } as const;
export const SAMPLE_CONTEXT = { ofSample: true, needsContext: true } as const;
