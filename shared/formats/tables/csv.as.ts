// Formats the output of dictionary.as.ts as CSV. The functions of csv.ts are its oracle in the tests, and it
// calls them for the rare values that plain arithmetic does not cover.

declare function putOther(at: usize, type: i32, value: f64): usize;

// As NUMBER_TYPES in csv.ts.
const BOOLEAN = 0;
const FLOAT = 3;
const TIMESTAMP = 4;

const POWERS_OF_TEN = memory.data<f64>([
  1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16,
]);
const FALSE_THEN_TRUE = memory.data<u8>([0x66, 0x61, 0x6c, 0x73, 0x65, 0x74, 0x72, 0x75, 0x65]);
const TAB = 0x09;
const LINE_FEED = 0x0a;
const CARRIAGE_RETURN = 0x0d;
const QUOTE = 0x22;
const APOSTROPHE = 0x27;
const PLUS = 0x2b;
const COMMA = 0x2c;
const MINUS = 0x2d;
const POINT = 0x2e;
const ZERO = 0x30;
const COLON = 0x3a;
const SEMICOLON = 0x3b;
const EQUALS = 0x3d;
const AT_SIGN = 0x40;

function power(exponent: i32): f64 {
  return load<f64>(POWERS_OF_TEN + 8 * exponent);
}

function putByte(at: usize, byte: i32): usize {
  store<u8>(at, byte);
  return at + 1;
}

function putDigits(at: usize, value: u64, count: i32): usize {
  let rest = value;
  for (let i = count - 1; i >= 0; i--) {
    store<u8>(at + i, ZERO + i32(rest % 10));
    rest /= 10;
  }
  return at + count;
}

function putWhole(at: usize, value: f64, negative: bool): usize {
  let count = 1;
  while (value >= power(count)) count++;
  return putDigits(negative ? putByte(at, MINUS) : at, u64(value), count);
}

/** Tries six digits and then more. Dividing by a power of ten rounds just as parsing the decimal would. */
function putFraction(start: usize, single: f64): usize {
  const size = abs(single);
  let places = 1;
  while (size * power(places) < 1e5) places++;
  while (f64(f32(floor(size * power(places) + 0.5) / power(places))) !== size) places++;
  const fraction = floor(size * power(places) + 0.5) - floor(size) * power(places);
  let at = putDigits(putByte(putWhole(start, floor(size), single < 0), POINT), u64(fraction), places);
  while (load<u8>(at - 1) === ZERO) at--;
  return at;
}

let lastDay: f64 = -1;
const LAST_MIDNIGHT = memory.data(32);

function putTimestamp(start: usize, seconds: f64): usize {
  const day = floor(seconds / 86400);
  if (day !== lastDay) putOther(LAST_MIDNIGHT, TIMESTAMP, day * 86400);
  lastDay = day;
  v128.store(start, v128.load(LAST_MIDNIGHT));
  const time = u64(seconds - day * 86400);
  const minutes = putByte(putDigits(start + 11, time / 3600, 2), COLON);
  return putByte(putDigits(putByte(putDigits(minutes, (time / 60) % 60, 2), COLON), time % 60, 2), 0x5a);
}

function putNumber(at: usize, type: i32, cell: f64): usize {
  if (type === BOOLEAN) {
    store<u64>(at, load<u64>(FALSE_THEN_TRUE + (cell === 0 ? 0 : 5)));
    return at + (cell === 0 ? 5 : 4);
  }
  const value = type === FLOAT ? f64(f32(cell)) : cell;
  const size = abs(value);
  const whole = floor(size) === size;
  if (type === TIMESTAMP) {
    if (whole && value >= 0 && value < 1e11) return putTimestamp(at, value);
  } else if (whole && size < 1e15) return putWhole(at, size, value < 0);
  else if (type === FLOAT && size >= 1e-5 && size < 1e5) return putFraction(at, value);
  return putOther(at, type, value);
}

function afterDigits(start: usize, end: usize): usize {
  let at = start;
  while (at < end && u32(load<u8>(at)) - ZERO < 10) at++;
  return at;
}

function isFormula(start: usize, end: usize): bool {
  let at = start;
  while (at < end && load<u8>(at) === APOSTROPHE) at++;
  const first = at < end ? i32(load<u8>(at)) : 0;
  if (first !== PLUS && first !== MINUS) {
    return first === EQUALS || first === AT_SIGN || first === TAB || first === CARRIAGE_RETURN;
  }
  const point = afterDigits(at + 1, end);
  if (at > start || point === at + 1) return true;
  return !(
    point === end ||
    (load<u8>(point) === POINT && point + 1 < end && afterDigits(point + 1, end) === end)
  );
}

function needsQuotes(start: usize, end: usize): bool {
  for (let at = start; at < end; at++) {
    const byte = i32(load<u8>(at));
    if (byte === QUOTE || byte === COMMA || byte === SEMICOLON) return true;
    if (byte <= CARRIAGE_RETURN && (byte === TAB || byte === LINE_FEED || byte === CARRIAGE_RETURN))
      return true;
  }
  return start === end;
}

function putString(out: usize, start: usize, end: usize, guarded: bool): usize {
  const quoted = needsQuotes(start, end);
  let at = quoted ? putByte(out, QUOTE) : out;
  if (guarded && isFormula(start, end)) at = putByte(at, APOSTROPHE);
  for (let from = start; from < end; from++) {
    at = putByte(at, load<u8>(from));
    if (load<u8>(from) === QUOTE) at = putByte(at, QUOTE);
  }
  return quoted ? putByte(at, QUOTE) : at;
}

/**
 * Formats a column's missing value and then each other, with a comma after it. `type` is -1 for strings.
 * The text of code `i` lies between addresses `i` and `i + 1` of `bounds`.
 */
export function formatValues(
  out: usize,
  bounds: usize,
  type: i32,
  values: usize,
  count: i32,
  guarded: bool,
): void {
  let at = putByte(out, COMMA);
  store<u32>(bounds, out);
  store<u32>(bounds, at, 4);
  for (let i = 0, from = values; i < count; i++) {
    const next = type < 0 ? from + 4 + load<u32>(from) : from + 8;
    at = putByte(
      type < 0 ? putString(at, from + 4, next, guarded) : putNumber(at, type, load<f64>(from)),
      COMMA,
    );
    store<u32>(bounds + 4 * i, at, 8);
    from = next;
  }
}

/** The bytes that a column takes. */
export function sizeOfCells(codes: usize, rows: i32, bounds: usize): usize {
  let size: usize = 0;
  for (let row = 0; row < rows; row++) {
    const bound = bounds + 4 * load<u32>(codes + 4 * row);
    size += load<u32>(bound, 4) - load<u32>(bound);
  }
  return size;
}

/** `columns` has the addresses of each column's codes and bounds. What a copy takes too much, the next overwrites. */
export function putLines(out: usize, columns: usize, count: i32, rows: i32): usize {
  let at = out;
  for (let row = 0; row < rows; row++) {
    for (let column = columns; column < columns + 8 * count; column += 8) {
      const bound = load<u32>(column, 4) + 4 * load<u32>(load<u32>(column) + 4 * row);
      const from = load<u32>(bound);
      const size = load<u32>(bound, 4) - from;
      v128.store(at, v128.load(from));
      for (let i: u32 = 16; i < size; i += 16) v128.store(at + i, v128.load(from + i));
      at += size;
    }
    store<u8>(at - 1, LINE_FEED);
  }
  return at;
}
