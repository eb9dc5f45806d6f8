import { formatCount } from '../shared/base/wording.ts';
import type { Cost, Usage } from '../shared/engine/cloud/cost.ts';
import { alignColumns } from './columns.ts';

/** Each charge's name, and how many of it AWS quotes a price for. */
const CHARGES: [keyof Usage, string, number][] = [
  ['lambdaGbSeconds', 'Lambda GB-seconds', 1],
  ['lambdaRequests', 'Lambda requests', 1e6],
  ['stateTransitions', 'state transitions', 1000],
  ['s3Writes', 'S3 writes and listings', 1000],
  ['s3Reads', 'S3 reads', 1000],
];

export const formatDollars = (dollars: number): string => `$${dollars.toFixed(dollars < 0.1 ? 4 : 2)}`;

export function describeCost({ dollars, usage, prices }: Cost): string {
  const counts = CHARGES.map(([charge, name]) => `${formatCount(usage[charge])} ${name}`);
  return `Cost: ${formatDollars(dollars)} at the list prices of ${prices.region} on ${prices.date}, for ${counts.join(', ')}`;
}

/** Down to cents, as AWS quotes it, and with every further digit that it has. */
const formatPrice = (dollars: number): string => `$${dollars.toFixed(10).replace(/0{1,8}$/, '')}`;

export function costTable({ usage, prices }: Cost): string[] {
  return alignColumns([
    ['CHARGE', 'AMOUNT', `PRICE (${prices.region}, ${prices.date})`, 'COST'],
    ...CHARGES.map(([charge, name, lot]) => [
      name,
      formatCount(usage[charge]),
      `${formatPrice(prices[charge] * lot)} ${lot === 1 ? 'each' : `per ${formatCount(lot)}`}`,
      formatDollars(usage[charge] * prices[charge]),
    ]),
  ]);
}
