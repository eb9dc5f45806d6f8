// Decodes the blocks of Zstandard (RFC 8878), and traps on damage. The tests hold it to the system's zstd.

const BLOCK_BYTES: usize = 128 << 10;
/** Bits are read eight bytes at a time and bytes copied sixteen at a time, which may pass an end. */
const SLACK: usize = 64;

// An FSE table starts with its log size. Each entry is the next state's base, the bits to add, and a symbol.
const TABLE_BYTES: usize = 4 + 4 * 512;
const LITERAL_LENGTHS: usize = 4096;
const OFFSETS: usize = LITERAL_LENGTHS + TABLE_BYTES;
const MATCH_LENGTHS: usize = OFFSETS + TABLE_BYTES;
const WEIGHT_TABLE: usize = MATCH_LENGTHS + TABLE_BYTES;
const COUNTS: usize = WEIGHT_TABLE + TABLE_BYTES;
const WEIGHTS: usize = COUNTS + 2 * 512;
/** By length code: its least length, shifted left by 8, and its extra bits. */
const LITERAL_CODES: usize = WEIGHTS + 512;
const MATCH_CODES: usize = LITERAL_CODES + 4 * 64;
const LANES: usize = MATCH_CODES + 4 * 64;
const HUFFMAN: usize = LANES + 32;
const LITERALS: usize = HUFFMAN + 2 * 2048;
export const INPUT: usize = LITERALS + BLOCK_BYTES + SLACK;
/** The dictionary, if there is one, and straight after it the frame's output. */
export const HISTORY: usize = INPUT + BLOCK_BYTES + SLACK;

// The format's tables, a digit for each symbol. A count is written one higher, since it may be -1.
const LITERAL_COUNTS = '543333333333322233333333343222220000';
const OFFSET_COUNTS = '22222233322222222222222200000';
const MATCH_COUNTS = '25433333322222222222222222222222222222222222220000000';
const LITERAL_BITS = '00000000000000001111223346789:;<=>?@';
const MATCH_BITS = '0000000000000000000000000000000011112233445789:;<=>?@';

const PRIME_1: u64 = (u64(0x9e3779b1) << 32) | u64(0x85ebca87);
const PRIME_2: u64 = (u64(0xc2b2ae3d) << 32) | u64(0x27d4eb4f);
const PRIME_3: u64 = (u64(0x165667b1) << 32) | u64(0x9e3779f9);
const PRIME_4: u64 = (u64(0x85ebca77) << 32) | u64(0xc2b2ae63);
const PRIME_5: u64 = (u64(0x27d4eb2f) << 32) | u64(0x165667c5);

/** Where the next block's output goes. */
export let position: usize = HISTORY;
let frameStart: usize = HISTORY;
/** No match reaches below this. */
let oldest: usize = HISTORY;
let windowBytes: usize = 0;
let hashed: usize = 0;
let frameBytes: u64 = 0;
let huffmanBits = 0;
let literalCount: usize = 0;
// The last three offsets.
let first: u32 = 1;
let second: u32 = 4;
let third: u32 = 8;
// A stream of bits, which is read from its end.
let stream: usize = 0;
let bitsLeft = 0;

memory.grow(<i32>(HISTORY >> 16) + 1);
fillCodes(LITERAL_CODES, LITERAL_BITS, 0);
fillCodes(MATCH_CODES, MATCH_BITS, 3);

function fillCodes(codes: usize, digits: string, least: u32): void {
  for (let code = 0, length = least; code < digits.length; code++) {
    const bits = digits.charCodeAt(code) - 48;
    store<u32>(codes + 4 * code, (length << 8) | bits);
    length += 1 << bits;
  }
}

function need(holds: bool): void {
  if (!holds) unreachable();
}

function highBit(value: i32): i32 {
  return 31 - clz(value);
}

function bitsAt(start: usize, bit: i32, count: i32): i32 {
  return <i32>((load<u64>(start + (bit >> 3)) >> (bit & 7)) & ((u64(1) << count) - 1));
}

function openStream(start: usize, end: usize): void {
  need(end > start && load<u8>(end - 1) !== 0);
  stream = start;
  bitsLeft = 8 * <i32>(end - 1 - start) + highBit(load<u8>(end - 1));
}

function take(count: i32): i32 {
  bitsLeft -= count;
  return bitsAt(stream, bitsLeft, count);
}

function entryAt(table: usize, state: i32): u32 {
  return load<u32>(table + 4 * state, 4);
}

function firstEntry(table: usize): u32 {
  return entryAt(table, take(load<i32>(table)));
}

function nextEntry(table: usize, entry: u32): u32 {
  return entryAt(table, (entry >> 16) + take((entry >> 8) & 255));
}

/** From `COUNTS`, which add up to the table's size. */
function buildTable(table: usize, symbols: i32, log: i32): void {
  const size = 1 << log;
  let last = size - 1;
  store<i32>(table, log);
  for (let symbol = 0; symbol < symbols; symbol++) {
    if (load<i16>(COUNTS + 2 * symbol) < 0) store<u32>(table + 4 * last--, symbol, 4);
  }
  for (let symbol = 0, state = 0; symbol < symbols; symbol++) {
    const count = <i32>load<i16>(COUNTS + 2 * symbol);
    for (let i = 0; i < count; i++) {
      store<u32>(table + 4 * state, symbol, 4);
      do state = (state + (size >> 1) + (size >> 3) + 3) & (size - 1);
      while (state > last);
    }
    store<i16>(COUNTS + 2 * symbol, abs(count));
  }
  for (let state = 0; state < size; state++) {
    const symbol = entryAt(table, state);
    const rank = <i32>load<i16>(COUNTS + 2 * symbol);
    const bits = log - highBit(rank);
    store<i16>(COUNTS + 2 * symbol, rank + 1);
    store<u32>(table + 4 * state, (((rank << bits) - size) << 16) | (bits << 8) | symbol, 4);
  }
}

/** This and the other readers return where they stopped. */
function readTable(table: usize, start: usize, mostSymbols: i32, mostLog: i32): usize {
  const log = bitsAt(start, 0, 4) + 5;
  need(log <= mostLog);
  memory.fill(COUNTS, 0, 2 * 256);
  let bit = 4;
  let symbols = 0;
  for (let left = 1 << log; left > 0; ) {
    need(symbols < mostSymbols);
    const width = highBit(left + 1) + 1;
    const low = (1 << (width - 1)) - 1;
    const spare = (1 << width) - 2 - left;
    const written = bitsAt(start, bit, width);
    const isShort = (written & low) < spare;
    const count = (isShort ? written & low : written > low ? written - spare : written) - 1;
    bit += isShort ? width - 1 : width;
    left -= abs(count);
    store<i16>(COUNTS + 2 * symbols++, count);
    for (let zeros = count === 0 ? 3 : 0; zeros === 3; bit += 2) {
      zeros = bitsAt(start, bit, 2);
      symbols += zeros;
    }
  }
  buildTable(table, symbols, log);
  return start + ((bit + 7) >> 3);
}

/** Returns how many there are. Two states take turns until the bits run out. */
function readCodedWeights(start: usize, end: usize): i32 {
  openStream(readTable(WEIGHT_TABLE, start, 256, 6), end);
  let one = firstEntry(WEIGHT_TABLE);
  let other = firstEntry(WEIGHT_TABLE);
  let count = 0;
  do {
    need(count < 254);
    store<u8>(WEIGHTS + count++, one);
    const next = nextEntry(WEIGHT_TABLE, one);
    one = other;
    other = next;
  } while (bitsLeft >= 0);
  store<u8>(WEIGHTS + count, one);
  return count + 1;
}

function readHuffman(start: usize): usize {
  const header = <i32>load<u8>(start);
  const end = start + 1 + (header < 128 ? header : (header - 126) >> 1);
  const count = header < 128 ? readCodedWeights(start + 1, end) : header - 127;
  let total = 0;
  for (let i = 0; i < count; i++) {
    if (header >= 128) store<u8>(WEIGHTS + i, bitsAt(start + 1, 4 * (i ^ 1), 4));
    need(load<u8>(WEIGHTS + i) <= 11);
    total += (1 << (<i32>load<u8>(WEIGHTS + i))) >> 1;
  }
  huffmanBits = highBit(total) + 1;
  const rest = (1 << huffmanBits) - total;
  need(total > 0 && huffmanBits <= 11 && popcnt(rest) === 1);
  store<u8>(WEIGHTS + count, highBit(rest) + 1);
  for (let weight = 1, entry = HUFFMAN; weight <= huffmanBits; weight++) {
    for (let symbol = 0; symbol <= count; symbol++) {
      if (<i32>load<u8>(WEIGHTS + symbol) !== weight) continue;
      for (const last = entry + (1 << weight); entry < last; entry += 2) {
        store<u16>(entry, ((huffmanBits + 1 - weight) << 8) | symbol);
      }
    }
  }
  return end;
}

function decodeHuffman(start: usize, end: usize, from: usize, to: usize): void {
  openStream(start, end);
  const width = huffmanBits;
  let left = bitsLeft;
  for (let out = from; out < to; out++) {
    const entry = <i32>load<u16>(HUFFMAN + 2 * bitsAt(start, left - width, width));
    store<u8>(LITERALS + out, entry);
    left -= entry >> 8;
  }
  need(left === 0);
}

function readLiterals(start: usize, blockEnd: usize): usize {
  const kind = bitsAt(start, 0, 2);
  const format = bitsAt(start, 2, 2);
  if (kind < 2) {
    const data = start + (format & 1 ? 2 + (format >> 1) : 1);
    literalCount = format & 1 ? bitsAt(start, 4, 8 + 4 * format) : bitsAt(start, 3, 5);
    need(literalCount <= BLOCK_BYTES);
    if (kind === 0) memory.copy(LITERALS, data, literalCount);
    else memory.fill(LITERALS, load<u8>(data), literalCount);
    return data + (kind === 0 ? literalCount : 1);
  }
  const width = 6 + 4 * max(1, format);
  let at = start + ((4 + 2 * width) >> 3);
  const end = at + bitsAt(start, 4 + width, width);
  literalCount = bitsAt(start, 4, width);
  if (kind === 2) at = readHuffman(at);
  need(literalCount <= BLOCK_BYTES && end <= blockEnd && huffmanBits > 0);
  if (format === 0) {
    decodeHuffman(at, end, 0, literalCount);
    return end;
  }
  const quarter = (literalCount + 3) >> 2;
  need(quarter * 3 <= literalCount);
  for (let part: usize = 0, from = at + 6; part < 4; part++) {
    const to = part < 3 ? from + load<u16>(at + 2 * part) : end;
    decodeHuffman(from, to, part * quarter, min(literalCount, (part + 1) * quarter));
    from = to;
  }
  return end;
}

function chooseTable(table: usize, mode: i32, at: usize, usual: string, symbols: i32, mostLog: i32): usize {
  if (mode === 2) return readTable(table, at, symbols, mostLog);
  if (mode === 1) {
    need(<i32>load<u8>(at) < symbols);
    store<i32>(table, 0);
    store<u32>(table, load<u8>(at), 4);
    return at + 1;
  }
  if (mode === 0) {
    for (let i = 0; i < usual.length; i++) store<i16>(COUNTS + 2 * i, usual.charCodeAt(i) - 49);
    buildTable(table, usual.length, mostLog - 3);
  }
  need(load<i32>(table) >= 0);
  return at;
}

function lengthOf(codes: usize, entry: u32): usize {
  const code = load<u32>(codes + 4 * (entry & 255));
  return (code >> 8) + take(code & 255);
}

/** Values up to 3 name an earlier offset, and the next one along if no literal comes before the match. */
function offsetOf(value: u32, literals: usize): usize {
  const choice = value > 3 ? 4 : value - u32(literals > 0);
  if (choice === 0) return first;
  const offset = choice === 1 ? second : choice === 2 ? third : choice === 3 ? first - 1 : value - 3;
  if (choice > 1) third = second;
  second = first;
  first = offset;
  return offset;
}

function copyWide(to: usize, from: usize, length: usize): void {
  for (let i: usize = 0; i < length; i += 16) v128.store(to + i, v128.load(from + i));
}

/** Returns how many literals were used. */
function runSequences(count: i32, start: usize, end: usize): usize {
  const modes = <i32>load<u8>(start);
  need((modes & 3) === 0);
  let at = chooseTable(LITERAL_LENGTHS, modes >> 6, start + 1, LITERAL_COUNTS, 36, 9);
  at = chooseTable(OFFSETS, (modes >> 4) & 3, at, OFFSET_COUNTS, 32, 8);
  openStream(chooseTable(MATCH_LENGTHS, (modes >> 2) & 3, at, MATCH_COUNTS, 53, 9), end);
  let literalEntry = firstEntry(LITERAL_LENGTHS);
  let offsetEntry = firstEntry(OFFSETS);
  let matchEntry = firstEntry(MATCH_LENGTHS);
  let used: usize = 0;
  let out = position;
  for (let left = count; left > 0; left--) {
    const value = (u32(1) << (offsetEntry & 255)) + take(offsetEntry & 255);
    const match = lengthOf(MATCH_CODES, matchEntry);
    const literals = lengthOf(LITERAL_CODES, literalEntry);
    const offset = offsetOf(value, literals);
    if (left > 1) {
      literalEntry = nextEntry(LITERAL_LENGTHS, literalEntry);
      matchEntry = nextEntry(MATCH_LENGTHS, matchEntry);
      offsetEntry = nextEntry(OFFSETS, offsetEntry);
    }
    need(used + literals <= literalCount && out + match + literalCount - used <= position + BLOCK_BYTES);
    copyWide(out, LITERALS + used, literals);
    used += literals;
    out += literals;
    need(offset > 0 && offset <= out - oldest);
    if (offset >= 16) copyWide(out, out - offset, match);
    else for (let i: usize = 0; i < match; i++) store<u8>(out + i, load<u8>(out + i - offset));
    out += match;
  }
  need(bitsLeft === 0);
  position = out;
  return used;
}

function decodeCompressed(end: usize): void {
  const at = readLiterals(INPUT, end);
  need(at < end);
  const lead = <i32>load<u8>(at);
  const after = at + (lead < 128 ? 1 : lead < 255 ? 2 : 3);
  const count =
    lead < 128 ? lead : lead < 255 ? ((lead - 128) << 8) + load<u8>(at + 1) : 0x7f00 + load<u16>(at + 1);
  need(count > 0 || after === end);
  const used = count > 0 ? runSequences(count, after, end) : 0;
  memory.copy(position, LITERALS + used, literalCount - used);
  position += literalCount - used;
}

function mixed(lane: u64, word: u64): u64 {
  return rotl(lane + word * PRIME_2, 31) * PRIME_1;
}

/** Makes the memory reach an address. */
export function reach(address: usize): void {
  const lacking = <i32>((address + SLACK) >> 16) + 1 - memory.size();
  if (lacking > 0) need(memory.grow(max(lacking, memory.size() >> 2)) >= 0);
}

/** The dictionary, of so many bytes or none, must lie at `HISTORY`. */
export function startFrame(window: usize, dictionaryBytes: usize): void {
  first = 1;
  second = 4;
  third = 8;
  huffmanBits = 0;
  store<i32>(LITERAL_LENGTHS, -1);
  store<i32>(OFFSETS, -1);
  store<i32>(MATCH_LENGTHS, -1);
  oldest = HISTORY;
  if (dictionaryBytes > 0) {
    const offsets = readTable(OFFSETS, readHuffman(HISTORY + 8), 32, 8);
    oldest = readTable(LITERAL_LENGTHS, readTable(MATCH_LENGTHS, offsets, 53, 9), 36, 9) + 12;
    first = load<u32>(oldest - 12);
    second = load<u32>(oldest - 8);
    third = load<u32>(oldest - 4);
  }
  frameStart = HISTORY + dictionaryBytes;
  need(oldest <= frameStart);
  position = frameStart;
  hashed = frameStart;
  windowBytes = max(window, BLOCK_BYTES);
  frameBytes = 0;
  store<u64>(LANES, PRIME_1 + PRIME_2);
  store<u64>(LANES, PRIME_2, 8);
  store<u64>(LANES, 0, 16);
  store<u64>(LANES, 0 - PRIME_1, 24);
}

/** Decodes the block at `INPUT`: stored, one byte repeated, or compressed. Returns where its output starts. */
export function decodeBlock(kind: i32, size: usize): usize {
  if (position - frameStart > windowBytes + (windowBytes >> 1) + BLOCK_BYTES) {
    const dropped = position - frameStart - windowBytes;
    memory.copy(frameStart, frameStart + dropped, windowBytes);
    position -= dropped;
    hashed -= dropped;
    oldest = frameStart;
  }
  const start = position;
  reach(start + BLOCK_BYTES);
  if (kind === 0) memory.copy(start, INPUT, size);
  else if (kind === 1) memory.fill(start, load<u8>(INPUT), size);
  if (kind === 2) decodeCompressed(INPUT + size);
  else position += size;
  frameBytes += position - start;
  for (; hashed + 32 <= position; hashed += 32) {
    for (let i: usize = 0; i < 32; i += 8)
      store<u64>(LANES + i, mixed(load<u64>(LANES + i), load<u64>(hashed + i)));
  }
  return start;
}

/** The low half of the XXH64 of the frame's output. */
export function checksum(): i32 {
  let hash = PRIME_5;
  if (frameBytes >= 32) {
    hash = rotl(load<u64>(LANES), 1) + rotl(load<u64>(LANES, 8), 7);
    hash += rotl(load<u64>(LANES, 16), 12) + rotl(load<u64>(LANES, 24), 18);
    for (let i: usize = 0; i < 32; i += 8) hash = (hash ^ mixed(0, load<u64>(LANES + i))) * PRIME_1 + PRIME_4;
  }
  hash += frameBytes;
  let at = hashed;
  for (; at + 8 <= position; at += 8) hash = rotl(hash ^ mixed(0, load<u64>(at)), 27) * PRIME_1 + PRIME_4;
  for (; at + 4 <= position; at += 4)
    hash = rotl(hash ^ (u64(load<u32>(at)) * PRIME_1), 23) * PRIME_2 + PRIME_3;
  for (; at < position; at++) hash = rotl(hash ^ (u64(load<u8>(at)) * PRIME_5), 11) * PRIME_1;
  hash = (hash ^ (hash >> 33)) * PRIME_2;
  hash = (hash ^ (hash >> 29)) * PRIME_3;
  return <i32>(hash ^ (hash >> 32));
}
