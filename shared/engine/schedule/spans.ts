import { fromFailure, RunError } from '../../base/errors.ts';
import { formatCount } from '../../base/wording.ts';
import { addCrcShare, wrongStreamCrc } from '../../codecs/bzip2/stream-crc.ts';
import { comparePositions, type Position } from '../../codecs/codec.ts';
import type { Damage } from '../../codecs/damage.ts';
import type { Cut, TaskRecord } from './records.ts';

type Reading = Pick<TaskRecord, 'span' | 'unconfirmedError'>;

/** What following the spans of a stage's tasks has shown. */
export interface SpanCheck {
  /** Tasks to run again, from where the one before stopped. */
  corrections: { index: number; from: Position }[];
  /** Partitions to cut in two, so that reading starts afresh after damage. */
  splits: { index: number; at: number }[];
  /** Streams that were cut across tasks and fail their CRC, by the task that read their end. */
  damage: { index: number; file: string; damage: Damage }[];
}

/** How far a file's chain of spans has been followed. */
interface Chain {
  /** Where the next task must start, if that is known. */
  expected?: Position;
  /** Whether every task so far is right. */
  confirmed: boolean;
  /** The byte at which damage stopped a task, until the partitions have passed it. */
  lostAt?: number;
  /** Whether the chain was broken by damage, so that the next guess has nothing to be checked against. */
  broken?: boolean;
  /** Of the bzip2 stream that is open, unless some of it is lost. */
  streamCrc?: number;
}

/**
 * Follows each file's chain of spans. The first task starts at the start of the file, so each task is right if
 * it starts where the one before stopped. Throws the first error that a task met from a confirmed start.
 *
 * Past a task that is wrong or missing, the chain is picked up again on trust, so that one round corrects many
 * guesses. Nothing there counts as confirmed until a later round.
 */
export function checkSpans(cuts: (Cut | null)[], records: (Reading | undefined)[]): SpanCheck {
  const check: SpanCheck = { corrections: [], splits: [], damage: [] };
  let chain: Chain = { confirmed: false };

  for (const [index, cut] of cuts.entries()) {
    if (!cut) continue;
    if (cut.start === 0) chain = { expected: { at: 0, skip: 0 }, confirmed: true, streamCrc: 0 };
    else if (cut.start > (chain.lostAt ?? cut.size)) chain = { confirmed: chain.confirmed, broken: true };

    const record = records[index];
    const { expected } = chain;
    if (!record || (expected && !isWhole(cut) && !startsAt(record, expected, cut.end))) {
      if (record && expected) check.corrections.push({ index, from: expected });
      // A task that starts no record leaves the expected position as it is.
      if (!expected || expected.at < cut.end) chain.expected = undefined;
      chain.confirmed = false;
    } else {
      follow(chain, cut, record);
      const damage = checkStream(chain, record);
      if (damage) check.damage.push({ index, file: cut.file, damage });
    }
    if (chain.lostAt !== undefined && chain.lostAt + 1 < cut.end) {
      check.splits.push({ index, at: chain.lostAt + 1 });
      chain = { confirmed: false };
    }
  }
  return check;
}

const isWhole = ({ start, end, size }: Cut): boolean => start === 0 && end === size;

function startsAt({ span, unconfirmedError }: Reading, expected: Position, end: number): boolean {
  return span.start ? comparePositions(span.start, expected) === 0 : !unconfirmedError && expected.at >= end;
}

/** Moves the chain past a task that starts where it should. */
function follow(chain: Chain, cut: Cut, { span, unconfirmedError }: Reading): void {
  if (unconfirmedError && chain.confirmed) throw fromFailure(unconfirmedError);
  if (span.start || unconfirmedError) {
    chain.expected = span.end;
    chain.broken = false;
  }
  if (span.lostAt !== undefined && (span.start ? span.end?.at === cut.size : chain.broken)) {
    chain.expected = { at: cut.size, skip: 0 };
    chain.lostAt = span.lostAt;
  }
  const { expected, confirmed, broken } = chain;
  const stopsShort = !expected || (cut.end === cut.size && expected.at !== cut.size);
  if (stopsShort && confirmed && !broken && !isWhole(cut)) {
    throw new RunError(`The records read from ${cut.file} leave a gap after byte ${formatCount(cut.start)}.`);
  }
}

function checkStream(chain: Chain, { span }: Reading): Damage | undefined {
  let damage: Damage | undefined;
  for (const crcShare of span.crcShares ?? []) {
    if (chain.streamCrc !== undefined) chain.streamCrc = addCrcShare(chain.streamCrc, crcShare);
    if (!crcShare.ends) continue;
    if (chain.streamCrc && chain.confirmed) damage = wrongStreamCrc(crcShare.at);
    chain.streamCrc = 0;
  }
  return damage;
}
