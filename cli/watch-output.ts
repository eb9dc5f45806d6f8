import { once } from 'node:events';
import { createColors } from 'picocolors';
import { printable } from '../shared/base/wording.ts';
import type { EditRecord } from '../shared/formats/edit-lines.ts';
import type { Verdict } from '../shared/live/scorer.ts';
import { describeChanges, summarize, withNames } from '../shared/names/changes.ts';
import type { Names } from '../shared/names/languages.ts';
import { differenceOf } from '../shared/text/difference.ts';

const { NO_COLOR, FORCE_COLOR = '0', TERM } = process.env;
const { bold, dim, green, red, yellow } = createColors(
  !NO_COLOR && (FORCE_COLOR !== '0' || (process.stdout.isTTY === true && TERM !== 'dumb')),
);

const SHOWN_CHARACTERS = 60;

function clipped(text: string): string {
  const characters = [...text.slice(0, 4 * SHOWN_CHARACTERS).replace(/\s+/g, ' ')];
  return (
    printable(characters.slice(0, SHOWN_CHARACTERS).join('')) +
    (characters.length > SHOWN_CHARACTERS ? '…' : '')
  );
}

const isoTime = ({ time }: EditRecord): string | null =>
  Number.isNaN(time) ? null : new Date(1000 * time).toISOString();

export function readableLine(
  edit: EditRecord,
  { score, predicted, reasons, changes }: Verdict,
  names: Names = new Map(),
): string {
  const { added, removed } = changes ? { added: '', removed: '' } : differenceOf(edit.oldText, edit.newText);
  const colour = predicted === 'safe' ? green : predicted === 'unsafe' ? yellow : red;
  const time = isoTime(edit)?.slice(11, 19);
  const name = changes && names.get(edit.title.replace(/^.*:/, ''));
  const parts = [
    time && dim(time),
    colour(bold(`${score.toFixed(2)} ${predicted.padEnd(6)}`)),
    `${bold(clipped(edit.title))}${name ? ` (${clipped(name)})` : ''}${edit.user ? ` by ${clipped(edit.user)}` : ''}`,
    removed && red(`-${clipped(removed)}`),
    added && green(`+${clipped(added)}`),
    changes?.length
      ? summarize(describeChanges(changes, names))
      : edit.comment && `"${clipped(edit.comment)}"`,
    predicted !== 'safe' && reasons?.length && `(${printable(withNames(reasons.join('; '), names))})`,
    edit.url && dim(printable(edit.url)),
  ];
  return parts.filter(Boolean).join('  ');
}

export function jsonLine(
  edit: EditRecord,
  { score, predicted, probabilities, reasons, changes }: Verdict,
): string {
  const { id, title, user, comment, url, label } = edit;
  const columns = Object.fromEntries(
    Object.entries(probabilities).map(([name, value]) => [`p_${name}`, value]),
  );
  // JSON leaves some control characters as they are. Spelled out, they are still the same JSON.
  return printable(
    JSON.stringify({
      id,
      time: isoTime(edit),
      title,
      user,
      comment,
      label,
      score,
      predicted,
      ...columns,
      reasons,
      url,
      changes,
    }),
  );
}

/** Waits for a slow reader, so that lines do not pile up in memory. */
export async function print(line: string): Promise<void> {
  if (!process.stdout.write(`${line}\n`)) await once(process.stdout, 'drain');
}
