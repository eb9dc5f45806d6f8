// Finds values for the variables of some atoms by backtracking. At each step it follows the atom with the fewest
// edges to try, so a hub is entered from its other side. The tests hold it to brute force.

declare function onMatch(): void;

// As in matcher.ts.
const ANY = -8;
const ANYWHERE = -7;
const UNBOUND = -1;
const MOST_VARIABLES = 6;

// The addresses of the arrays of `Graph`, and then of those of `Matcher`.
let starts: usize = 0;
let predicates: usize = 0;
let neighbours: usize = 0;
let pairNeighbours: usize = 0;
let pairPredicates: usize = 0;
let sourceStarts: usize = 0;
let sources: usize = 0;
let seen: usize = 0;
let values: usize = 0;
let atoms: usize = 0;

let target = 0;
let stamp = 0;
let notify = false;
let found = 0;
let apart = false;
let steps = 0;
let mostSteps = 0;

function at(array: usize, index: i32): i32 {
  return load<i32>(array + 4 * index);
}

/** `addresses` lists those of the ten arrays, in the order above. */
export function open(addresses: usize): void {
  starts = at(addresses, 0);
  predicates = at(addresses, 1);
  neighbours = at(addresses, 2);
  pairNeighbours = at(addresses, 3);
  pairPredicates = at(addresses, 4);
  sourceStarts = at(addresses, 5);
  sources = at(addresses, 6);
  seen = at(addresses, 7);
  values = at(addresses, 8);
  atoms = at(addresses, 9);
}

function read(term: i32): i32 {
  return term < 0 ? at(values, -term) : term;
}

function assign(variable: i32, value: i32): void {
  store<i32>(values - 4 * variable, value);
}

/** The first index from `start` up to `end` whose value is at least `value`. No branch depends on the data. */
function lowerBound(array: usize, start: i32, end: i32, value: i32): i32 {
  if (start === end) return start;
  let low = start;
  for (let size = end - start; size > 1; size -= size >> 1) {
    low += (size >> 1) & ((at(array, low + (size >> 1)) - value) >> 31);
  }
  return low + i32(at(array, low) < value);
}

/** Returns how many values of `variable` that are not marked with `mark` make the first `count` atoms hold. */
export function search(
  count: i32,
  variable: i32,
  mark: i32,
  callBack: bool,
  distinct: bool,
  limit: i32,
): i32 {
  apart = distinct;
  steps = 0;
  mostSteps = limit;
  target = variable;
  stamp = mark;
  notify = callBack;
  found = 0;
  solve((1 << count) - 1);
  return found;
}

export function stepsTaken(): i32 {
  return steps;
}

/** `left` has a bit for each atom still to match. True stops the search back to where the target was bound. */
function solve(left: i32): bool {
  if (left === 0) {
    found++;
    if (notify) onMatch();
    return true;
  }
  let best = -1;
  let bestStart = 0;
  let bestEnd = i32.MAX_VALUE;
  for (let bits = left; bits !== 0; bits &= bits - 1) {
    const i = ctz(bits);
    if (read(at(atoms, 3 * i)) !== UNBOUND && read(at(atoms, 3 * i + 2)) !== UNBOUND) {
      return between(i, left ^ (1 << i));
    }
  }
  for (let bits = left; bits !== 0; bits &= bits - 1) {
    const i = ctz(bits);
    const from = read(at(atoms, 3 * i));
    const relation = at(atoms, 3 * i + 1);
    if (at(atoms, 3 * i + 2) === ANYWHERE) {
      if (left === 1 << i) return eachPredicate(from);
      continue;
    }
    const entity = from === UNBOUND ? read(at(atoms, 3 * i + 2)) : from;
    if (entity === UNBOUND) continue;
    let start = at(starts, entity);
    let end = at(starts, entity + 1);
    if (relation !== ANY) {
      const predicate = 2 * relation + i32(from === UNBOUND);
      start = lowerBound(predicates, start, end, predicate);
      if (start === end || at(predicates, start) !== predicate) return false;
      end = lowerBound(predicates, start, end, predicate + 1);
    }
    if (end - start < bestEnd - bestStart) {
      best = i;
      bestStart = start;
      bestEnd = end;
    }
  }
  return best < 0 ? scan(left) : follow(best, bestStart, bestEnd, left ^ (1 << best));
}

/** Tries each edge from the atom's bound end. */
function follow(atom: i32, start: i32, end: i32, left: i32): bool {
  const backwards = i32(read(at(atoms, 3 * atom)) === UNBOUND);
  const variable = at(atoms, backwards ? 3 * atom : 3 * atom + 2);
  const isAny = at(atoms, 3 * atom + 1) === ANY;
  let stop = false;
  for (let edge = start; edge < end && !stop; edge++) {
    if (isAny) {
      assign(variable, at(neighbours, edge));
      stop = bind(ANY, at(predicates, edge) ^ backwards, left);
      assign(variable, UNBOUND);
    } else stop = bind(variable, at(neighbours, edge), left);
  }
  return stop;
}

/** Tries each edge between the atom's two bound ends. */
function between(atom: i32, left: i32): bool {
  const from = read(at(atoms, 3 * atom));
  const relation = at(atoms, 3 * atom + 1);
  const to = read(at(atoms, 3 * atom + 2));
  const end = at(starts, from + 1);
  let edge = lowerBound(pairNeighbours, at(starts, from), end, to);
  for (; edge < end && at(pairNeighbours, edge) === to; edge++) {
    const predicate = at(pairPredicates, edge);
    if (predicate === 2 * relation) return solve(left);
    if (relation === ANY && bind(ANY, predicate, left)) return true;
  }
  return false;
}

function eachPredicate(entity: i32): bool {
  const end = at(starts, entity + 1);
  for (let edge = at(starts, entity); edge < end; ) {
    const predicate = at(predicates, edge);
    if (bind(ANY, predicate, 0)) return true;
    edge = lowerBound(predicates, edge, end, predicate + 1);
  }
  return false;
}

/** No atom has a bound end, so one's subject is tried with every entity that could be it. */
function scan(left: i32): bool {
  const subject = at(atoms, 3 * ctz(left));
  const predicate = 2 * at(atoms, 3 * ctz(left) + 1);
  for (let i = at(sourceStarts, predicate); i < at(sourceStarts, predicate + 1); i++) {
    if (bind(subject, at(sources, i), left)) return true;
  }
  return false;
}

function bind(variable: i32, value: i32, left: i32): bool {
  const isTarget = variable === target;
  if (isTarget && at(seen, value) === stamp) return false;
  // A search without a limit may count past the largest number, and go on from the smallest.
  if (steps++ > mostSteps) return false;
  if (apart)
    for (let other = 1; other <= MOST_VARIABLES; other++) if (at(values, other) === value) return false;
  assign(variable, value);
  const matched = solve(left);
  assign(variable, UNBOUND);
  if (isTarget && matched) store<i32>(seen + 4 * value, stamp);
  return matched && !isTarget;
}
