import { benchPath, inTurns, type Measurement, type Result, WINNOWER, writing } from './measure.ts';

const OUT = benchPath('second-core-out');
const LEAST_SHARE = 0.9;

/** What two workers gain, against two processes that share nothing: all that a second core is worth on this machine. */
export async function secondCore(
  what: string,
  args: string[],
): Promise<{ result: Result; alone: Measurement }> {
  const command = (workers: number): string[] => [...WINNOWER, ...args, '--workers', `${workers}`];
  const on = (core: number): string => `taskset -c ${core} "$@" --out "$0/${core}"`;
  const [alone, together, apart] = await inTurns([
    () => writing([...command(1), '--out', OUT], OUT, 1),
    () => writing([...command(2), '--out', OUT], OUT, 2),
    () => writing(['sh', '-c', `${on(0)} & ${on(1)} && wait $!`, OUT, ...command(1)], OUT, 2),
  ]);
  const [gain, most] = [alone.seconds / together.seconds, (2 * alone.seconds) / apart.seconds];
  const result = {
    what: `${what}: speed-up of two workers over one core's ${alone.seconds.toFixed(1)} s`,
    ours: `${gain.toFixed(2)}×`,
    peer: `two separate runs ${most.toFixed(2)}×`,
    ratio: (gain / most).toFixed(2),
    target: `≥ ${LEAST_SHARE}`,
    met: gain / most >= LEAST_SHARE,
  };
  return { result, alone };
}
