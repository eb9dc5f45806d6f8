// How many Lambdas a stack may run at once, within what its account allows.
import { STACK_DEFAULTS } from '../shared/engine/cloud/protocol.ts';
import type { Settings } from './settings.ts';

/** AWS keeps this many of an account's Lambdas for functions that reserve none. */
const NEVER_RESERVED = 100;
/** Room for the triggers, and for the plan steps of another run. */
const SPARE = 2;

export interface Concurrency {
  maxWorkers: number;
  /** By each map and each reduce Lambda. */
  reserved?: number;
  warnings: string[];
}

export function concurrencyOf(settings: Settings, jobs: number): Concurrency {
  const {
    maxWorkers = STACK_DEFAULTS.maxWorkers,
    reservedConcurrency,
    accountConcurrency: quota = Number.POSITIVE_INFINITY,
  } = settings;
  const advice = 'or raise "Concurrent executions" in Service Quotas and deploy again.';
  if (reservedConcurrency === undefined) {
    const room = Math.max(1, quota - SPARE);
    if (maxWorkers <= room) return { maxWorkers, warnings: [] };
    const warning = `This account runs ${quota} Lambdas at once, so a run will use ${room} and not ${maxWorkers}. Set maxWorkers to that, ${advice}`;
    return { maxWorkers: room, warnings: [warning] };
  }

  const lambdas = 2 * jobs;
  const reserved = Math.max(1, Math.floor(reservedConcurrency / lambdas));
  if (reserved * lambdas > quota - NEVER_RESERVED) {
    const most = Math.max(0, quota - NEVER_RESERVED);
    throw new Error(
      `reservedConcurrency: this account runs ${quota} Lambdas at once, of which AWS lets it reserve ${most}. Leave the setting out, ${advice}`,
    );
  }
  const warning = `reservedConcurrency is shared by ${lambdas} Lambdas, which get ${reserved} each, so a run will use ${reserved} and not ${maxWorkers}. Raise it, deploy fewer jobs, or set maxWorkers to that.`;
  return {
    maxWorkers: Math.min(maxWorkers, reserved),
    reserved,
    warnings: reserved < maxWorkers ? [warning] : [],
  };
}
