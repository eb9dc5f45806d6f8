import { s3Requests } from '../../storage/requests.ts';
import type { TaskRecord } from '../schedule/records.ts';

/** AWS's list prices in US dollars, with no free tier. `docs/cost.md` has their sources. */
const PRICES = {
  lambdaGbSeconds: 0.000_013_333_4,
  lambdaRequests: 0.2 / 1e6,
  stateTransitions: 0.025 / 1000,
  s3Writes: 0.005 / 1000,
  s3Reads: 0.0004 / 1000,
};
const PRICES_OF = { region: 'us-east-1', date: '2026-12-21' };

/** How much of each thing that AWS charges for. */
export type Usage = Record<keyof typeof PRICES, number>;
const CHARGES = Object.keys(PRICES) as (keyof Usage)[];

/** A Distributed Map is charged for starting each task, and the task for its one state. */
export const TRANSITIONS_PER_TASK = 2;
/** The first step and the choice after it. */
export const TRANSITIONS_TO_BEGIN = 2;
/** The plan step, the choice after it and, if tasks are pending, the Map. */
export const transitionsOfPlan = (pending: number): number => (pending > 0 ? 3 : 2);

export interface Cost {
  dollars: number;
  usage: Usage;
  /** Dollars for one of each, in a region and on a date. */
  prices: Usage & typeof PRICES_OF;
}

/** The record of a task that a Lambda ran. */
export interface MeteredRecord extends TaskRecord {
  usage?: Usage;
}

export function sumUsage(parts: (Partial<Usage> | undefined)[]): Usage {
  const total = (charge: keyof Usage): number => parts.reduce((sum, part) => sum + (part?.[charge] ?? 0), 0);
  return Object.fromEntries(CHARGES.map((charge) => [charge, total(charge)])) as Usage;
}

export function costOf(usage: Usage): Cost {
  const dollars = CHARGES.reduce((sum, charge) => sum + usage[charge] * PRICES[charge], 0);
  return { dollars, usage, prices: { ...PRICES_OF, ...PRICES } };
}

export const gbSecondsOf = (seconds: number, megabytes: number): number => (seconds * megabytes) / 1024;

/** Tells what one call of a Lambda has used so far, given the state transitions that go with it. */
export type Meter = (stateTransitions: number) => Usage;

export function startMeter(): Meter {
  const startedAt = Date.now();
  const { reads, writes } = s3Requests;
  const megabytes = Number(process.env.AWS_LAMBDA_FUNCTION_MEMORY_SIZE ?? 0);
  return (stateTransitions) => ({
    lambdaGbSeconds: gbSecondsOf((Date.now() - startedAt) / 1000, megabytes),
    lambdaRequests: 1,
    stateTransitions,
    s3Writes: s3Requests.writes - writes,
    s3Reads: s3Requests.reads - reads,
  });
}
