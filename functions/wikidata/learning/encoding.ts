import * as z from 'zod';
import { hashString } from '../../../shared/base/random.ts';
import type { Matrix } from '../../../shared/learn/matrix.ts';
import { unpackFloats } from '../../../shared/learn/packed.ts';
import type { Frame, Numbers, Strings } from './frame.ts';
import { WORDING_NAMES, wordingScores } from './wording-score.ts';

const vector = z.array(z.number());

/** How one feature becomes columns of numbers. All of it is learned from training rows. */
export const encoderSchema = z.discriminatedUnion('kind', [
  /** `fill` stands in for a missing value, where the classifier needs one. */
  z.object({ kind: z.literal('number'), feature: z.string(), fill: z.number() }),
  /** `null` is a value like any other. Those not listed get zeros. */
  z.object({
    kind: z.literal('category'),
    feature: z.string(),
    width: z.int().min(1).max(64),
    values: z.array(z.tuple([z.string().nullable(), vector])),
  }),
  /** For the hash of each value: how far it raises the log-odds of vandalism, and its share of the rows. */
  z.object({
    kind: z.literal('labels'),
    feature: z.string(),
    values: z.array(z.tuple([z.number(), z.number(), z.number()])),
  }),
  z.object({ kind: z.literal('wording'), feature: z.enum(WORDING_NAMES), weights: z.string() }),
]);

export type Encoder = z.output<typeof encoderSchema>;

/** A column of `--extra-features`. */
export const isExtra = (feature: string): boolean => feature.startsWith('extra:');

function widthOf(encoder: Encoder): number {
  return encoder.kind === 'category' ? encoder.width : encoder.kind === 'labels' ? 2 : 1;
}

type Encode = (frame: Frame) => Float32Array[];

/** A missing value stays missing, and one that training did not see gets zeros. */
function byLabels(encoder: Encoder & { kind: 'labels' }): Encode {
  const byHash = new Map(encoder.values.map((entry) => [entry[0], entry]));
  const [missing, unseen] = [
    [0, Number.NaN, Number.NaN],
    [0, 0, 0],
  ];
  return (frame) => {
    const column = columnFor(encoder, frame) as Strings;
    const [lifts, shares] = [new Float32Array(column.length), new Float32Array(column.length)];
    for (let row = 0, entry = missing; row < column.length; row++) {
      const value = column[row];
      if (value !== column[row - 1])
        entry = value === null ? missing : (byHash.get(hashString(value)) ?? unseen);
      lifts[row] = entry[1];
      shares[row] = entry[2];
    }
    return [lifts, shares];
  };
}

function byVectors(encoder: Encoder & { kind: 'category' }): Encode {
  const vectors = new Map(encoder.values);
  return (frame) => {
    const column = columnFor(encoder, frame) as Strings;
    const columns = Array.from({ length: encoder.width }, () => new Float32Array(column.length));
    for (const [row, value] of column.entries()) {
      const known = vectors.get(value);
      for (let i = 0; known && i < columns.length; i++) columns[i][row] = known[i];
    }
    return columns;
  };
}

/** A feature that the frame lacks, or has with another type, is missing in every row. */
function columnFor({ kind, feature }: Encoder, frame: Frame): Numbers | Strings {
  const [column, rows] = [frame[feature], frame.comment.length];
  if (column && Array.isArray(column) === (kind !== 'number')) return column;
  return kind === 'number' ? new Float32Array(rows).fill(Number.NaN) : Array(rows).fill(null);
}

/** The encoder of each column of the matrix. */
export function encodersByColumn(encoders: Encoder[]): Encoder[] {
  return encoders.flatMap((encoder) => Array<Encoder>(widthOf(encoder)).fill(encoder));
}

function prepare(encoder: Encoder): Encode {
  if (encoder.kind === 'labels') return byLabels(encoder);
  if (encoder.kind === 'category') return byVectors(encoder);
  if (encoder.kind === 'wording') {
    const weights = unpackFloats(encoder.weights);
    return (frame) => [wordingScores(encoder.feature, weights, frame)];
  }
  return (frame) => {
    const column = columnFor(encoder, frame);
    return [column instanceof Float32Array ? column : new Float32Array(column as Numbers)];
  };
}

/** Preparing an encoder takes far longer than encoding one live edit. */
const prepared = new WeakMap<Encoder, Encode>();

function encodeFeature(encoder: Encoder, frame: Frame): Float32Array[] {
  const encodeWith = prepared.get(encoder) ?? prepare(encoder);
  prepared.set(encoder, encodeWith);
  return encodeWith(frame);
}

/** The rows of a frame as one dense matrix, with missing numbers still missing. */
export function encode(encoders: Encoder[], frame: Frame): Matrix {
  return {
    rows: frame.comment.length,
    columns: encoders.flatMap((encoder) => encodeFeature(encoder, frame)),
  };
}

export function fillMissing(encoders: Encoder[], { rows, columns }: Matrix): Matrix {
  const fills = encodersByColumn(encoders).map((encoder) => (encoder.kind === 'number' ? encoder.fill : 0));
  const filled = columns.map((column, i) =>
    column.includes(Number.NaN) ? column.map((value) => (Number.isNaN(value) ? fills[i] : value)) : column,
  );
  return { rows, columns: filled };
}
