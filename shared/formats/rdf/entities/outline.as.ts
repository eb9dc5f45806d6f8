// Checks a JSON value and notes where the members of its first two levels lie, without building anything.
// The tests hold it to `JSON.parse`. The text is followed by a zero, past which no token goes on.

/** Wikibase nests ten deep. */
const MAX_DEPTH = 64;
const BROKEN: usize = 0;

const QUOTE = 0x22;
const BACKSLASH = 0x5c;
const OPEN_BRACE = 0x7b;
const OPEN_BRACKET = 0x5b;

/** The next member's five words: depth, and the start and end of its key and of its value. Inner ones come first. */
let member: usize = 0;
let fault: usize = 0;

/** Returns where the value at `start` ends, or 0 if it is broken. */
export function outline(start: usize, members: usize): usize {
  member = members;
  return value(start, 0);
}

export function membersEnd(): usize {
  return member;
}

export function faultAt(): usize {
  return fault;
}

function broken(at: usize): usize {
  fault = at;
  return BROKEN;
}

function afterSpace(start: usize): usize {
  let at = start;
  for (let byte = load<u8>(at); byte <= 0x20; byte = load<u8>(++at)) {
    if (byte !== 0x20 && byte !== 0x0a && byte !== 0x0d && byte !== 0x09) break;
  }
  return at;
}

function isDigit(at: usize): bool {
  return u32(load<u8>(at)) - 0x30 < 10;
}

function areFourHex(at: usize): bool {
  const bytes = v128.load(at);
  const digits = i8x16.lt_u(i8x16.sub(bytes, i8x16.splat(0x30)), i8x16.splat(10));
  const letters = i8x16.lt_u(i8x16.sub(v128.or(bytes, i8x16.splat(0x20)), i8x16.splat(0x61)), i8x16.splat(6));
  return (i8x16.bitmask(v128.or(digits, letters)) & 15) === 15;
}

/** Past the string whose opening quote is at `start`. */
function text(start: usize): usize {
  let at = start + 1;
  while (true) {
    const bytes = v128.load(at);
    const marks = v128.or(i8x16.eq(bytes, i8x16.splat(0x22)), i8x16.eq(bytes, i8x16.splat(0x5c)));
    const stops = i8x16.bitmask(v128.or(marks, i8x16.lt_u(bytes, i8x16.splat(0x20))));
    if (stops === 0) {
      at += 16;
      continue;
    }
    at += ctz(stops);
    if (load<u8>(at) === QUOTE) return at + 1;
    if (load<u8>(at) !== BACKSLASH) return broken(at);
    // A dump escapes every letter beyond ASCII, so escapes come in runs.
    while (load<u8>(at) === BACKSLASH) {
      const letter = load<u8>(at, 1);
      if (letter === 0x75 && areFourHex(at + 2)) at += 6;
      else if (letter === 0x2f || letter === QUOTE || letter === BACKSLASH) at += 2;
      else if (letter === 0x6e || letter === 0x74 || letter === 0x72 || letter === 0x62 || letter === 0x66)
        at += 2;
      else return broken(at);
    }
  }
}

function digits(start: usize): usize {
  let at = start;
  while (isDigit(at)) at++;
  return at === start ? broken(at) : at;
}

function scalar(start: usize): usize {
  const word = load<u32>(start);
  if (word === 0x65757274 || word === 0x6c6c756e) return start + 4; // true, null
  if (word === 0x736c6166 && load<u8>(start, 4) === 0x65) return start + 5; // false
  let at = load<u8>(start) === 0x2d ? start + 1 : start;
  at = load<u8>(at) === 0x30 ? at + 1 : digits(at);
  if (at !== BROKEN && load<u8>(at) === 0x2e) at = digits(at + 1);
  if (at === BROKEN || (load<u8>(at) | 0x20) !== 0x65) return at;
  return digits(load<u8>(at, 1) === 0x2b || load<u8>(at, 1) === 0x2d ? at + 2 : at + 1);
}

function value(start: usize, depth: i32): usize {
  const first = load<u8>(start);
  if (first === QUOTE) return text(start);
  if (first !== OPEN_BRACE && first !== OPEN_BRACKET) return scalar(start);
  if (depth === MAX_DEPTH) return broken(start);
  const closer = first + 2;
  let at = afterSpace(start + 1);
  if (load<u8>(at) === closer) return at + 1;
  while (true) {
    const key = at;
    let keyEnd = at;
    if (first === OPEN_BRACE) {
      keyEnd = load<u8>(at) === QUOTE ? inline.always(text(at)) : broken(at);
      if (keyEnd === BROKEN) return BROKEN;
      at = inline.always(afterSpace(keyEnd));
      if (load<u8>(at) !== 0x3a) return broken(at);
      at = inline.always(afterSpace(at + 1));
    }
    const end = load<u8>(at) === QUOTE ? inline.always(text(at)) : value(at, depth + 1);
    if (end === BROKEN) return BROKEN;
    if (depth < 2 && first === OPEN_BRACE) {
      store<u32>(member, depth);
      store<u32>(member, key, 4);
      store<u32>(member, keyEnd, 8);
      store<u32>(member, at, 12);
      store<u32>(member, end, 16);
      member += 20;
    }
    at = inline.always(afterSpace(end));
    if (load<u8>(at) === closer) return at + 1;
    if (load<u8>(at) !== 0x2c) return broken(at);
    at = inline.always(afterSpace(at + 1));
  }
}
