// Finds the distinct values of a column by open addressing. Each cell gets a code: 0 if it is missing, and
// otherwise its value's place among the distinct ones, from 1. A table of `1 << bits` slots is at most half full.

const GOLDEN: u64 = (u64(0x9e3779b9) << 32) | 0x7f4a7c15;
const HIGH_BITS: u64 = (u64(0x80808080) << 32) | 0x80808080;

/** Where the values of the last call end, and how many of its cells were missing. */
let end: usize = 0;
let missing: i32 = 0;

export function valuesEnd(): usize {
  return end;
}

export function missingCells(): i32 {
  return missing;
}

function slotOf(hash: u64, bits: i32): usize {
  return usize(((hash ^ (hash >> 32)) * GOLDEN) >> (64 - bits));
}

/** Returns how many values there are. The eight bytes before `values` hold NaN, as the value of code 0. */
export function codeNumbers(
  cells: usize,
  rows: i32,
  table: usize,
  bits: i32,
  values: usize,
  codes: usize,
): i32 {
  const mask: usize = (1 << bits) - 1;
  const nan = reinterpret<u64>(f64.NaN);
  memory.fill(table, 0xff, 4 << bits);
  store<u64>(values - 8, nan);
  store<i32>(table + 4 * slotOf(nan, bits), 0);
  let count = 0;
  let absent = 0;
  for (let row = 0; row < rows; row++) {
    // Adding zero turns -0 into 0.
    const cell = load<f64>(cells + 8 * row) + 0.0;
    const value = select<u64>(nan, reinterpret<u64>(cell), Number.isNaN(cell));
    let slot = slotOf(value, bits);
    let code = load<i32>(table + 4 * slot);
    while (code >= 0 && load<u64>(values - 8 + 8 * code) !== value) {
      slot = (slot + 1) & mask;
      code = load<i32>(table + 4 * slot);
    }
    if (code < 0) {
      store<u64>(values + 8 * count, value);
      code = ++count;
      store<i32>(table + 4 * slot, code);
    }
    store<i32>(codes + 4 * row, code);
    absent += i32(code === 0);
  }
  missing = absent;
  end = values + 8 * count;
  return count;
}

/** The size of the UTF-8 at `start` that was `units` long as UTF-16. */
function sizeOf(start: usize, units: i32): usize {
  let at = start;
  for (let left = units; left > 0; ) {
    if (left >= 8 && (load<u64>(at) & HIGH_BITS) === 0) {
      at += 8;
      left -= 8;
      continue;
    }
    const lead = load<u8>(at);
    at += lead < 0x80 ? 1 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
    left -= lead < 0xf0 ? 1 : 2;
  }
  return at - start;
}

/** Up to eight bytes, with zeros for the rest. */
function wordAt(at: usize, left: usize): u64 {
  return left >= 8 ? load<u64>(at) : load<u64>(at) & ((u64(1) << (8 * left)) - 1);
}

function holds(value: usize, text: usize, size: usize): bool {
  if (load<u32>(value) !== size) return false;
  for (let i: usize = 0; i < size; i += 8) {
    if (wordAt(value + 4 + i, size - i) !== wordAt(text + i, size - i)) return false;
  }
  return true;
}

/**
 * `text` holds the cells that are present, with one byte between them. `codes` comes in with each cell's length
 * in UTF-16, -1 for a missing one, or -2 for one that repeats the last in `text` and is not there again. Each value
 * is written with its size in front. A slot holds a value's address and its code.
 */
export function codeStrings(
  text: usize,
  rows: i32,
  table: usize,
  bits: i32,
  values: usize,
  codes: usize,
): i32 {
  const mask: usize = (1 << bits) - 1;
  memory.fill(table, 0, 8 << bits);
  let count = 0;
  let at = text;
  end = values;
  missing = 0;
  for (let row = 0, code = 0; row < rows; row++) {
    const units = load<i32>(codes + 4 * row);
    if (units < 0) {
      store<i32>(codes + 4 * row, units === -1 ? 0 : code);
      missing += i32(units === -1);
      continue;
    }
    const size = sizeOf(at, units);
    let hash = u64(size);
    for (let i: usize = 0; i < size; i += 8) hash = rotl<u64>((hash ^ wordAt(at + i, size - i)) * GOLDEN, 29);
    let slot = slotOf(hash, bits);
    while (load<u32>(table + 8 * slot) !== 0 && !holds(load<u32>(table + 8 * slot), at, size)) {
      slot = (slot + 1) & mask;
    }
    if (load<u32>(table + 8 * slot) === 0) {
      store<u32>(table + 8 * slot, end);
      store<i32>(table + 8 * slot, ++count, 4);
      store<u32>(end, size);
      for (let i: usize = 0; i < size; i += 8) store<u64>(end + 4 + i, load<u64>(at + i));
      end += 4 + size;
    }
    code = load<i32>(table + 8 * slot, 4);
    store<i32>(codes + 4 * row, code);
    at += size + 1;
  }
  return count;
}
