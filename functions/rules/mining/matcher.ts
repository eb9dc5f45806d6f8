import { Kernel } from '../../../shared/wasm/kernel.ts';
import type { Graph } from './graph.ts';
import code from './matcher.as.ts?embed';
import { type Atom, isVariable, type Term } from './rule.ts';

/** As an atom's relation: any predicate from its subject to its object. As a variable: which one. */
export const ANY = -8;
/** As the object of an atom of `ANY`: whichever entity. */
export const ANYWHERE = -7;
export const UNBOUND = -1;

const NO_TARGET = 0;
export const MOST_ATOMS = 8;
export const MOST_VARIABLES = 6;
const NO_LIMIT = 2 ** 31 - 1;
const LAST_STAMP = 2 ** 30 - 1;

/** In the order in which the kernel takes them. */
const GRAPH_ARRAYS = [
  'starts',
  'predicates',
  'neighbours',
  'pairNeighbours',
  'pairPredicates',
  'sourceStarts',
  'sources',
] as const;

interface Search {
  open(addresses: number): void;
  search(
    atoms: number,
    target: Term,
    stamp: number,
    callBack: number,
    distinct: number,
    limit: number,
  ): number;
  stepsTaken(): number;
}

/** Finds values for the variables of some atoms. The search itself is in `matcher.as.ts`. */
export class Matcher {
  /** A copy, in the kernel's memory. */
  readonly graph: Graph;
  /** Of each entity or predicate, the stamp under which it was last found. */
  private readonly seen: Int32Array;
  /** The value of variable `v` is at `-v`. */
  private readonly values: Int32Array;
  /** Subject, relation and object of each of `atoms` in turn. */
  private readonly terms: Int32Array;
  private readonly search: Search['search'];
  /** How many variables the last search bound. */
  readonly steps: Search['stepsTaken'];
  private stamp = 1;
  private apart = false;
  private atoms: readonly Atom[] = [];
  private onMatch: (() => void) | undefined;

  constructor(graph: Graph) {
    const kernel = new Kernel<Search>(code, { 'matcher.as': { onMatch: () => this.onMatch?.() } });
    const lengths = [
      ...GRAPH_ARRAYS.map((name) => graph[name].length),
      Math.max(graph.starts.length, graph.sourceStarts.length),
      1 - ANY,
      3 * MOST_ATOMS,
    ];
    const addresses = Uint32Array.from(lengths, (length) => kernel.reserve(4 * length));
    kernel.call.open(kernel.put(new Uint8Array(addresses.buffer)));
    const arrays = lengths.map((length, i) => kernel.integers(addresses[i], length));
    this.graph = { ...graph };
    for (const [i, name] of GRAPH_ARRAYS.entries()) {
      this.graph[name] = arrays[i];
      arrays[i].set(graph[name]);
    }
    [this.seen, this.values, this.terms] = arrays.slice(GRAPH_ARRAYS.length);
    this.values.fill(UNBOUND);
    this.search = kernel.call.search;
    this.steps = kernel.call.stepsTaken;
  }

  /** A constant's value is itself. */
  read(term: Term): number {
    return isVariable(term) ? this.values[-term] : term;
  }

  /** Gives X and Y their values for the matches that follow. Either may be UNBOUND. With `apart`, no two variables take the same value. */
  given(x: number, y: number, apart = false): this {
    this.apart = apart;
    this.values[1] = x;
    this.values[2] = y;
    return this;
  }

  /** Whether the atoms hold. `onMatch` can read the values that make them hold. */
  holds(atoms: readonly Atom[], onMatch?: () => void): boolean {
    return this.find(atoms, NO_TARGET, onMatch, NO_LIMIT) > 0;
  }

  /** How many values of an unbound variable make the atoms hold, as far as `steps` reach. `onMatch` is called once for each. */
  distinct(atoms: readonly Atom[], variable: Term, onMatch?: () => void, steps = NO_LIMIT): number {
    if (this.stamp++ >= LAST_STAMP) {
      this.seen.fill(0);
      this.stamp = 1;
    }
    return this.find(atoms, variable, onMatch, steps);
  }

  /** Whether the last call of `distinct` found this value. */
  found(value: number): boolean {
    return this.seen[value] === this.stamp;
  }

  private find(
    atoms: readonly Atom[],
    variable: Term,
    onMatch: (() => void) | undefined,
    steps: number,
  ): number {
    if (atoms !== this.atoms) this.load(atoms);
    this.onMatch = onMatch;
    return this.search(atoms.length, variable, this.stamp, onMatch ? 1 : 0, this.apart ? 1 : 0, steps);
  }

  private load(atoms: readonly Atom[]): void {
    this.atoms = atoms;
    for (let i = 0; i < atoms.length; i++) {
      this.terms[3 * i] = atoms[i].subject;
      this.terms[3 * i + 1] = atoms[i].relation;
      this.terms[3 * i + 2] = atoms[i].object;
    }
  }
}
