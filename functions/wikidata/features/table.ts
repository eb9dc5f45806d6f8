import type { Frame, Numbers, Strings } from '../learning/frame.ts';
import { change } from './change.ts';
import type { Edit } from './edit.ts';
import type { Feature, NumericFeature, StringFeature } from './feature.ts';
import { item } from './item.ts';
import { past } from './past.ts';
import { revision } from './revision.ts';
import { character, sentence, statement, word } from './tail.ts';
import { user } from './user.ts';
import { value } from './value.ts';

/** Every feature, by group. The columns of `features/`, ablation, explanations and the docs all come from here. */
export const GROUPS = { character, word, sentence, statement, user, item, revision, change, value, past };

export type Group = keyof typeof GROUPS;

export const FEATURES: Feature[] = Object.values(GROUPS).flat();

export function featureNamed(name: string): Feature | undefined {
  return FEATURES.find((feature) => feature.name === name);
}

/** The options that leave features out. */
export interface Choice {
  fair: boolean;
  live: boolean;
  withIds: boolean;
  without: string[];
}

/** The features that a model may be trained on. */
export function featuresFor({ fair, live, withIds, without }: Choice): Feature[] {
  return FEATURES.filter(
    ({ name, ofEditor, needsContext, rawId }) =>
      !without.includes(name) && !(fair && ofEditor) && !(live && needsContext) && !(rawId && !withIds),
  );
}

export function emptyColumns(features: Feature[], rows: number): Frame {
  const frame: Frame = {};
  for (const { name, type } of features)
    frame[name] = type === 'string' ? Array(rows).fill(null) : new Float64Array(rows);
  return frame;
}

/** Fills the rows from `start` on. */
export function fillColumns(frame: Frame, start: number, edits: Edit[], features: Feature[]): void {
  for (const feature of features) {
    if (feature.type === 'string') fillStrings(frame[feature.name] as Strings, start, edits, feature.value);
    else fillNumbers(frame[feature.name] as Numbers, start, edits, feature.value);
  }
}

export function featureColumns(edits: Edit[], features: Feature[]): Frame {
  const frame = emptyColumns(features, edits.length);
  fillColumns(frame, 0, edits, features);
  return frame;
}

function fillStrings(column: Strings, start: number, edits: Edit[], value: StringFeature['value']): void {
  for (let i = 0; i < edits.length; i++) column[start + i] = value(edits[i]) ?? null;
}

function fillNumbers(column: Numbers, start: number, edits: Edit[], value: NumericFeature['value']): void {
  for (let i = 0; i < edits.length; i++) column[start + i] = +(value(edits[i]) ?? Number.NaN);
}
