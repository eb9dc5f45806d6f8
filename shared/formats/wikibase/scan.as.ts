// AssemblyScript. Checks and counts an entity's JSON as it lies in the dump, still XML-escaped, and builds nothing.
// It takes only compact JSON in the present layout, and declines the rest to `parseEntity`, which is its oracle.
//
// Most of a revision equals the one before. So each label, description, alias list, statement and sitelink is
// remembered as a "part" with what it added to the counters, and a part with the same bytes is not walked again.
// The parts that are left over on either side are what the edit changed, and only they are handed out to be parsed.

/** What a JSON value is to the entity. The first sixteen are also the counters, which `scan.ts` reads by index. */
enum Role {
  Label,
  Description,
  Alias,
  Property,
  Statement,
  Sitelink,
  Badge,
  Qualifier,
  OrderedQualifier,
  Reference,
  BirthDate,
  DeathDate,
  InstanceOf,
  EscapeBytes,
  NonAscii,
  Fingerprint,

  Other,
  Entity,
  Labels,
  Descriptions,
  Aliases,
  AliasList,
  Claims,
  Sitelinks,
  Badges,
  Qualifiers,
  QualifierList,
  QualifierOrder,
  References,
  InstanceProperty,
  InstanceStatement,
  InstanceSnak,
  InstanceDataValue,
  InstanceValue,
  InstanceRank,
  Declined,
}

export const MAX_TEXT_BYTES: i32 = 16 << 20;
const MAX_PARTS: usize = 1 << 17;
const MAX_DEPTH = 32;
/** How many changed or removed parts in a row are passed over in search of the next unchanged one. */
const LOOK_AHEAD: usize = 6;
const DECLINED: usize = 0;
const MULTIPLIER: u64 = ((<u64>0x9e3779b9) << 32) | 0x7f4a7c15;

const LONGEST_KEY: usize = 64;
/** The search for parts that only moved gives up after this many steps for each part, and leaves them to be parsed. */
const STEPS_PER_PART: usize = 64;

// A part: its start, length and role, the start and length of its key, the number of the scan that found it in
// both texts, the rank of an "instance of" statement, and from byte 32 the sixteen counters.
const PART_BYTES: usize = 96;
const LENGTH = 4;
const ROLE = 8;
const KEY_START = 12;
const KEY_LENGTH = 16;
const PAIRED_IN = 20;
const RANK = 24;
const ADDED = 32;
const COUNTERS: usize = memory.data(64, 16);
const HALF_BYTES: usize = <usize>MAX_TEXT_BYTES + 64 + MAX_PARTS * PART_BYTES;
const BASE: usize = 1 << 16;
export const SCRATCH: usize = BASE + 2 * HALF_BYTES;
const SCRATCH_BYTES: usize = <usize>MAX_TEXT_BYTES + MAX_PARTS * (LONGEST_KEY + 16);
/** By role, where each section's parts start in the text last scanned, counted from its first part. */
const SECTION_STARTS: usize = memory.data(4 * (Role.Declined + 1), 4);
export const KEY: usize = memory.data(256, 16);

// Memory has two halves, each a text and its parts, which take turns as the present and the earlier revision.
let text: usize = BASE;
let textEnd: usize = BASE;
let partsEnd: usize = partsOf(text);
let earlierPartsEnd: usize = 0;
let earlierParts: usize = 0;
let candidate: usize = 0;
/** Where the content of the last string ended, and whether it was free of escapes. */
let contentEnd: usize = 0;
let plain = true;
let scans: i32 = 0;
/** The key of the property whose statements are being read. */
let property: usize = 0;
let propertyLength: usize = 0;
/** Of the "instance of" statement being read, and of the best so far: 0 deprecated, 1 normal, 2 preferred. */
let rank: i32 = 0;
let bestRank: i32 = 0;
let bestInstance: i32 = 0;

memory.grow(<i32>((2 * HALF_BYTES + SCRATCH_BYTES) >> 16) + 2);

function partsOf(half: usize): usize {
  return half + <usize>MAX_TEXT_BYTES + 64;
}

/** Where the caller puts the next text. */
export function nextText(): usize {
  return text === BASE ? BASE + HALF_BYTES : BASE;
}

/** Returns the address of the counters, or 0 if the text is declined. Then the text before it stays the present one. */
export function scan(length: usize): usize {
  earlierParts = candidate = partsOf(text);
  earlierPartsEnd = partsEnd;
  text = nextText();
  textEnd = text + length;
  partsEnd = partsOf(text);
  scans++;
  bestRank = bestInstance = 0;
  // No token goes on past a zero, so no loop below needs to look for the end.
  memory.fill(textEnd, 0, 16);
  memory.fill(COUNTERS, 0, 64);
  if (load<u8>(text) === 0x7b && container(text, Role.Entity, 0) === textEnd) {
    store<i32>(COUNTERS, bestInstance, 4 * Role.InstanceOf);
    return COUNTERS;
  }
  text = nextText();
  partsEnd = earlierPartsEnd;
  return DECLINED;
}

function hasKey(part: usize, key: usize, keyLength: usize): bool {
  return load<usize>(part, KEY_LENGTH) === keyLength && same(load<usize>(part, KEY_START), key, keyLength);
}

/** The part of a role whose key is the bytes at KEY, or 0. */
export function findPart(role: Role, keyLength: usize): usize {
  for (let part = partsOf(text); part < partsEnd; part += PART_BYTES)
    if (load<i32>(part, ROLE) === role && hasKey(part, KEY, keyLength)) return part;
  return 0;
}

function isStatement(role: Role): bool {
  return role === Role.Statement || role === Role.InstanceStatement;
}

/** Of the property whose id is the bytes at KEY. */
export function countStatements(keyLength: usize): i32 {
  let count = 0;
  for (let part = partsOf(text); part < partsEnd; part += PART_BYTES)
    if (isStatement(load<i32>(part, ROLE)) && hasKey(part, KEY, keyLength)) count++;
  return count;
}

/** Whether an earlier part that has no twin yet stands at `at` again, under the same key. */
function standsAt(earlier: usize, at: usize, role: Role, key: usize, keyLength: usize): bool {
  const length = load<usize>(earlier, LENGTH);
  return (
    load<i32>(earlier, ROLE) === role &&
    load<i32>(earlier, PAIRED_IN) !== scans &&
    at + length <= textEnd &&
    same(at, load<usize>(earlier), length) &&
    hasKey(earlier, key, keyLength)
  );
}

/** Pairs the parts that moved further than the scan looks ahead. Each search goes on from the last find. */
export function pairMovedParts(): void {
  const count = (earlierPartsEnd - earlierParts) / PART_BYTES;
  let steps = <isize>(STEPS_PER_PART * count);
  let earlier = earlierParts;
  for (let part = partsOf(text); part < partsEnd && steps > 0; part += PART_BYTES) {
    for (let left = count; left > 0 && load<i32>(part, PAIRED_IN) !== scans; left--, steps--) {
      const key = load<usize>(part, KEY_START);
      if (
        load<usize>(earlier, LENGTH) === load<usize>(part, LENGTH) &&
        standsAt(earlier, load<usize>(part), load<i32>(part, ROLE), key, load<usize>(part, KEY_LENGTH))
      ) {
        store<i32>(earlier, scans, PAIRED_IN);
        store<i32>(part, scans, PAIRED_IN);
      }
      earlier = earlier + PART_BYTES === earlierPartsEnd ? earlierParts : earlier + PART_BYTES;
    }
  }
}

/** Writes `section,"key",part,` as plain JSON. The section is its place in `SECTIONS` of `parts.ts`. */
function writePart(part: usize, start: usize): usize {
  const role = load<i32>(part, ROLE);
  const section = role <= Role.Description ? role : role === Role.AliasList ? 2 : isStatement(role) ? 3 : 4;
  const keyLength = load<usize>(part, KEY_LENGTH);
  store<u32>(start, 0x222c30 + section);
  memory.copy(start + 3, load<usize>(part, KEY_START), keyLength);
  store<u16>(start + 3 + keyLength, 0x2c22);
  const end = unescaped(
    load<usize>(part),
    load<usize>(part) + load<usize>(part, LENGTH),
    start + 5 + keyLength,
  );
  store<u8>(end, 0x2c);
  return end + 1;
}

/** Writes to SCRATCH the parts that only the earlier text has, or only the present one. Returns their end. */
export function writeUnpaired(ofEarlier: bool): usize {
  let to = SCRATCH;
  const end = ofEarlier ? earlierPartsEnd : partsEnd;
  for (let part = ofEarlier ? earlierParts : partsOf(text); part < end; part += PART_BYTES)
    if (load<i32>(part, PAIRED_IN) !== scans) to = writePart(part, to);
  return to;
}

/** Likewise for every part of the earlier text but its statements. */
export function writeEarlierTerms(): usize {
  let to = SCRATCH;
  for (let part = earlierParts; part < earlierPartsEnd; part += PART_BYTES)
    if (!isStatement(load<i32>(part, ROLE))) to = writePart(part, to);
  return to;
}

function add(counter: Role, amount: i32): void {
  const at = COUNTERS + 4 * <usize>counter;
  store<i32>(at, load<i32>(at) + amount);
}

function same(a: usize, b: usize, length: usize): bool {
  let i: usize = 0;
  for (; i + 16 <= length; i += 16)
    if (v128.any_true(v128.xor(v128.load(a + i), v128.load(b + i)))) return false;
  const differing = ~i8x16.bitmask(i8x16.eq(v128.load(a + i), v128.load(b + i)));
  return <usize>ctz(differing) >= length - i;
}

/** Adds a token to the fingerprint. A sum, so that a part's share can be carried over. */
function digest(start: usize, end: usize): void {
  let hash: u64 = end - start;
  let at = start;
  for (; at + 8 <= end; at += 8) hash = rotl((hash ^ load<u64>(at)) * MULTIPLIER, 29);
  hash ^= load<u64>(at) & ((1 << (8 * <u64>(end - at))) - 1);
  add(Role.Fingerprint, <i32>((hash * MULTIPLIER) >> 32));
}

/** 1 at `"`, 6 at `&quot;`, else 0. */
function quoteLength(at: usize): usize {
  const bytes = load<u64>(at);
  return (bytes & 0xff) === 0x22 ? 1 : (bytes & 0xffffffffffff) === 0x3b746f757126 ? 6 : 0;
}

/** The length of `&lt;`, `&gt;`, `&amp;`, `&apos;` or `&#039;`, else 0. */
function entityLength(at: usize): usize {
  const bytes = load<u64>(at);
  if (<u32>bytes === 0x3b746c26 || <u32>bytes === 0x3b746726) return 4;
  if ((bytes & 0xffffffffff) === 0x3b706d6126) return 5;
  const six = bytes & 0xffffffffffff;
  return six === 0x3b736f706126 || six === 0x3b3933302326 ? 6 : 0;
}

function isDigit(at: usize): bool {
  return <u32>load<u8>(at) - 0x30 < 10;
}

function isHex(at: usize): bool {
  return isDigit(at) || (<u32>load<u8>(at) | 0x20) - 0x61 < 6;
}

/** Past the quote at `at`. */
function quote(at: usize): usize {
  const length = quoteLength(at);
  if (length === 6) add(Role.EscapeBytes, 5);
  return length === 0 ? DECLINED : at + length;
}

/** Past the escape whose backslash is at `at`. */
function backslash(at: usize): usize {
  const c = load<u8>(at, 1);
  if (c === 0x75) return isHex(at + 2) && isHex(at + 3) && isHex(at + 4) && isHex(at + 5) ? at + 6 : DECLINED;
  const short =
    c === 0x2f || c === 0x5c || c === 0x6e || c === 0x74 || c === 0x72 || c === 0x62 || c === 0x66;
  return short ? at + 2 : quote(at + 1);
}

/** Copies bytes with their XML entities as the characters that they stand for, and returns the end. */
function unescaped(start: usize, end: usize, target: usize): usize {
  let to = target;
  for (let at = start; at < end; to++) {
    const bytes = v128.load(at);
    const run = min(<usize>ctz(i8x16.bitmask(i8x16.eq(bytes, i8x16.splat(0x26))) | 0x10000), end - at);
    v128.store(to, bytes);
    at += run;
    to += run;
    if (at === end) break;
    const length = load<u8>(at) === 0x26 ? quoteLength(at) + entityLength(at) : 1;
    const second = load<u8>(at, 1);
    // &lt; and &gt; by their first letter, &amp; by its length, then &quot;, and the two forms of an apostrophe.
    const character =
      length === 4 ? (second === 0x6c ? 0x3c : 0x3e) : length === 5 ? 0x26 : second === 0x71 ? 0x22 : 0x27;
    store<u8>(to, length === 1 ? load<u8>(at) : character);
    at += length;
  }
  return to;
}

/** Past the string whose content starts at `start`. */
function stringFrom(start: usize): usize {
  plain = true;
  const escapeBytes = load<i32>(COUNTERS, 4 * Role.EscapeBytes);
  for (let at = start; at !== DECLINED; ) {
    const bytes = v128.load(at);
    // Signed, so bytes from 0x80 up count as below 0x20.
    const stops = i8x16.bitmask(
      v128.or(
        v128.or(i8x16.eq(bytes, i8x16.splat(0x22)), i8x16.eq(bytes, i8x16.splat(0x26))),
        v128.or(i8x16.eq(bytes, i8x16.splat(0x5c)), i8x16.lt_s(bytes, i8x16.splat(0x20))),
      ),
    );
    if (stops === 0) {
      at += 16;
      continue;
    }
    at += ctz(stops);
    if (quoteLength(at) > 0) {
      contentEnd = at;
      if (load<i32>(COUNTERS, 4 * Role.EscapeBytes) === escapeBytes) digest(start, at);
      else digest(SCRATCH, unescaped(start, at, SCRATCH));
      return quote(at);
    }
    plain = false;
    const byte = load<u8>(at);
    if (byte === 0x5c) at = backslash(at);
    else if (byte >= 0x80) {
      add(Role.NonAscii, 1);
      at++;
    } else {
      const length = entityLength(at);
      add(Role.EscapeBytes, <i32>length - 1);
      at = length === 0 ? DECLINED : at + length;
    }
  }
  return DECLINED;
}

/** Past one or more digits. */
function digits(start: usize): usize {
  let at = start;
  while (isDigit(at)) at++;
  return at === start ? DECLINED : at;
}

function numberAt(start: usize): usize {
  let at = load<u8>(start) === 0x2d ? start + 1 : start;
  at = load<u8>(at) === 0x30 ? at + 1 : digits(at);
  if (at !== DECLINED && load<u8>(at) === 0x2e) at = digits(at + 1);
  if (at !== DECLINED && (load<u8>(at) | 0x20) === 0x65) {
    at = digits(load<u8>(at, 1) === 0x2b || load<u8>(at, 1) === 0x2d ? at + 2 : at + 1);
  }
  if (at !== DECLINED) digest(start, at);
  return at;
}

function instanceOf(start: usize): usize {
  const end = digits(start);
  if (end === DECLINED || end - start > 9 || numberAt(start) !== end) return DECLINED;
  let item = 0;
  for (let at = start; at < end; at++) item = 10 * item + load<u8>(at) - 0x30;
  add(Role.InstanceOf, item);
  return end;
}

function value(at: usize, role: Role, depth: i32): usize {
  if (role === Role.InstanceOf) return instanceOf(at);
  const first = load<u8>(at);
  const isList = role === Role.Property || (role >= Role.Labels && role <= Role.InstanceProperty);
  // The plain reading takes anything else in a list's place for its one member.
  if (isList && (first | 0x20) !== 0x7b) return DECLINED;
  if (role === Role.InstanceRank && first !== 0x22 && first !== 0x26) return DECLINED;
  if (first === 0x22 || first === 0x26) {
    const start = quote(at);
    const end = start === DECLINED ? DECLINED : stringFrom(start);
    if (role !== Role.InstanceRank || end === DECLINED) return end;
    rank = keyIs(start, 'deprecated') ? 0 : keyIs(start, 'preferred') ? 2 : 1;
    return plain ? end : DECLINED;
  }
  if (first === 0x7b || first === 0x5b) return depth < MAX_DEPTH ? container(at, role, depth + 1) : DECLINED;
  const word = load<u32>(at);
  if (word === 0x65757274 || word === 0x6c6c756e) return at + 4; // true, null
  return word === 0x736c6166 && load<u8>(at, 4) === 0x65 ? at + 5 : numberAt(at); // false
}

/** Whether the last string, which started at `key`, is `name`. */
function keyIs(key: usize, name: string): bool {
  if (contentEnd - key !== <usize>name.length) return false;
  for (let i: usize = 0; key + i < contentEnd; i++) {
    if (<u16>load<u8>(key + i) !== load<u16>(changetype<usize>(name) + 2 * i)) return false;
  }
  return true;
}

/** The role of a container's member. `key` is 0 in a list. */
function roleOf(parent: Role, key: usize): Role {
  if (key !== 0 && (!plain || contentEnd - key > LONGEST_KEY)) return Role.Declined;
  switch (parent) {
    case Role.Entity:
      if (keyIs(key, 'labels')) return Role.Labels;
      if (keyIs(key, 'descriptions')) return Role.Descriptions;
      if (keyIs(key, 'aliases')) return Role.Aliases;
      if (keyIs(key, 'claims')) return Role.Claims;
      if (keyIs(key, 'sitelinks')) return Role.Sitelinks;
      return keyIs(key, 'label') || keyIs(key, 'description') || keyIs(key, 'links') || keyIs(key, 'redirect')
        ? Role.Declined
        : Role.Other;
    case Role.Labels:
      return key === 0 ? Role.Declined : Role.Label;
    case Role.Descriptions:
      return key === 0 ? Role.Declined : Role.Description;
    case Role.Aliases:
      return key === 0 ? Role.Declined : Role.AliasList;
    case Role.AliasList:
      return Role.Alias;
    case Role.Claims:
      if (key === 0) return Role.Declined;
      property = key;
      propertyLength = contentEnd - key;
      if (keyIs(key, 'P569')) add(Role.BirthDate, 1);
      if (keyIs(key, 'P570')) add(Role.DeathDate, 1);
      return keyIs(key, 'P31') ? Role.InstanceProperty : Role.Property;
    case Role.InstanceProperty:
      return key !== 0 ? Role.Declined : Role.InstanceStatement;
    case Role.Property:
      return Role.Statement;
    case Role.InstanceStatement:
    case Role.Statement:
      if (keyIs(key, 'qualifiers')) return Role.Qualifiers;
      if (keyIs(key, 'qualifiers-order')) return Role.QualifierOrder;
      if (keyIs(key, 'references')) return Role.References;
      if (parent === Role.Statement) return Role.Other;
      return keyIs(key, 'mainsnak') ? Role.InstanceSnak : keyIs(key, 'rank') ? Role.InstanceRank : Role.Other;
    case Role.Qualifiers:
      return Role.QualifierList;
    case Role.QualifierList:
      return Role.Qualifier;
    case Role.QualifierOrder:
      return Role.OrderedQualifier;
    case Role.References:
      return Role.Reference;
    case Role.Sitelinks:
      return key === 0 ? Role.Declined : Role.Sitelink;
    case Role.Sitelink:
      return keyIs(key, 'badges') ? Role.Badges : Role.Other;
    case Role.Badges:
      return Role.Badge;
    case Role.InstanceSnak:
      return keyIs(key, 'datavalue') ? Role.InstanceDataValue : Role.Other;
    case Role.InstanceDataValue:
      return keyIs(key, 'value') ? Role.InstanceValue : Role.Other;
    case Role.InstanceValue:
      return keyIs(key, 'numeric-id') ? Role.InstanceOf : Role.Other;
    default:
      return Role.Other;
  }
}

/** Past the object or list at `start`. */
function container(start: usize, role: Role, depth: i32): usize {
  const isObject = load<u8>(start) === 0x7b;
  const closer: u8 = isObject ? 0x7d : 0x5d;
  if (load<u8>(start, 1) === closer) return start + 2;
  for (let at = start + 1; ; at++) {
    let key: usize = 0;
    if (isObject) {
      key = quote(at);
      at = key === DECLINED ? DECLINED : stringFrom(key);
      if (at === DECLINED || load<u8>(at) !== 0x3a) break;
      at++;
    }
    at = role === Role.Other ? value(at, role, depth) : member(at, roleOf(role, key), key, depth);
    if (at === DECLINED) break;
    if (load<u8>(at) === closer) return at + 1;
    if (load<u8>(at) !== 0x2c) break;
  }
  return DECLINED;
}

function member(at: usize, role: Role, key: usize, depth: i32): usize {
  if (role === Role.Declined) return DECLINED;
  if (depth === 0) enterSection(role);
  const counted =
    role === Role.InstanceProperty ? Role.Property : role === Role.InstanceStatement ? Role.Statement : role;
  if (counted <= Role.Reference) add(counted, 1);
  const isPart =
    counted <= Role.Description ||
    counted === Role.Statement ||
    role === Role.Sitelink ||
    role === Role.AliasList;
  if (!isPart) return value(at, role, depth);
  return counted === Role.Statement
    ? part(at, role, property, propertyLength, depth)
    : part(at, role, key, contentEnd - key, depth);
}

/** However much changed in the sections before, this one is compared with its own earlier parts. */
function enterSection(role: Role): void {
  const start = SECTION_STARTS + 4 * <usize>role;
  candidate = earlierParts + load<usize>(start);
  store<usize>(start, partsEnd - partsOf(text));
}

/** The earlier revision's part whose bytes stand at `at` again, or 0. */
function earlierPartAt(at: usize, role: Role, key: usize, keyLength: usize): usize {
  const end = min(earlierPartsEnd, candidate + LOOK_AHEAD * PART_BYTES);
  for (let part = candidate; part < end; part += PART_BYTES)
    if (standsAt(part, at, role, key, keyLength)) return part;
  return 0;
}

function part(at: usize, role: Role, key: usize, keyLength: usize, depth: i32): usize {
  const record = partsEnd;
  // Only a container is sure to end where the same bytes ended before.
  if ((load<u8>(at) | 0x20) !== 0x7b || record === partsOf(text) + MAX_PARTS * PART_BYTES) return DECLINED;
  const earlier = earlierPartAt(at, role, key, keyLength);
  let end: usize;
  if (earlier !== 0) {
    candidate = earlier + PART_BYTES;
    end = at + load<usize>(earlier, LENGTH);
    rank = load<i32>(earlier, RANK);
    store<i32>(earlier, scans, PAIRED_IN);
    for (let i: usize = 0; i < 64; i += 16) {
      const added = v128.load(earlier + i, ADDED);
      v128.store(record + i, added, ADDED);
      v128.store(COUNTERS + i, i32x4.add(v128.load(COUNTERS + i), added));
    }
  } else {
    rank = 1;
    for (let i: usize = 0; i < 64; i += 16) v128.store(record + i, v128.load(COUNTERS + i), ADDED);
    end = value(at, role, depth);
    if (end === DECLINED) return DECLINED;
    for (let i: usize = 0; i < 64; i += 16) {
      v128.store(record + i, i32x4.sub(v128.load(COUNTERS + i), v128.load(record + i, ADDED)), ADDED);
    }
  }
  if (role === Role.InstanceStatement && rank > bestRank) {
    bestRank = rank;
    bestInstance = load<i32>(record, ADDED + 4 * Role.InstanceOf);
  }
  store<usize>(record, at);
  store<usize>(record, end - at, LENGTH);
  store<i32>(record, role, ROLE);
  store<usize>(record, key, KEY_START);
  store<usize>(record, keyLength, KEY_LENGTH);
  store<i32>(record, earlier === 0 ? 0 : scans, PAIRED_IN);
  store<i32>(record, rank, RANK);
  partsEnd += PART_BYTES;
  return end;
}
