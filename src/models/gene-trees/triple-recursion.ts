import { adjacency, type Topology } from "../../phylo/topology.ts";
import { forEachTriple, type TripleCounts } from "./triples.ts";

/**
 * A state is where three lineages a, b and c are, and its value is the chance that a and b are the first to coalesce.
 * State 0 is any from which the three are exchangeable. Each other state s is a sum of terms, from `ends[s − 1]` to
 * `ends[s]`. A term is four numbers: factor[0] × (factor[1] × the earlier state [2] + factor[3]).
 */
export interface Recursion {
  readonly terms: number[];
  readonly ends: number[];
  /** How many of the observed triples start in each state. */
  readonly counts: Float64Array;
}

/** The factors: 1, 0, and then five for each edge. */
const ONE = 0;
const ZERO = 1;
/** That 1, 2 or 3 lineages all take an edge and none coalesce on it. */
export const passing = (edge: number, lineages: number) => 5 * edge + 1 + lineages;
/** That 2 or 3 lineages all take an edge and that a given pair is the first to coalesce, on it. */
export const coalescing = (edge: number, lineages: number) => 5 * edge + 3 + lineages;

/** Bits 1, 2 and 4 of a group stand for a, b and c. */
const GROUP_SIZES = [0, 1, 1, 2, 1, 2, 2, 3];
const NONE = -1;

/** Nodes go by their rank in postorder, so the lineage with the lowest rank can meet no other by waiting. */
export class RecursionBuilder {
  /** The observed triples: a, b and c for each, and its count. */
  private readonly observed: Int32Array;
  private readonly weights: Float64Array;
  private readonly starts: Int32Array;
  /** By rank, for a node's first and second parent: the edge to it, and its rank. */
  private edges: number[] = [];
  private parents: number[] = [];
  /** The lowest rank from which no reticulation can be reached. */
  private treeFrom = 0;
  private terms: number[] = [];
  private ends: number[] = [];
  /** An open-addressed table of the states so far: the key of their positions, or 0, and their number. */
  private keys = new Int32Array(512);
  private states = new Int32Array(512);

  constructor({ species, counts }: TripleCounts) {
    const total = counts.reduce((sum, count) => sum + (count > 0 ? 1 : 0), 0);
    const [observed, weights] = [new Int32Array(3 * total), new Float64Array(total)];
    let size = 0;
    forEachTriple(species, (a, b, c, index) => {
      if (counts[index] <= 0) return;
      observed.set([a, b, c], 3 * size);
      weights[size++] = counts[index];
    });
    this.observed = observed;
    this.weights = weights.subarray(0, size);
    this.starts = new Int32Array(size);
  }

  build(topology: Topology): Recursion {
    const { above, postorder, stem } = adjacency(topology);
    const rank = postorder.slice();
    for (let i = 0; i < postorder.length; i++) rank[postorder[i]] = i;
    this.edges = [];
    this.parents = [];
    this.treeFrom = 0;
    for (const node of postorder) {
      for (let side = 0; side < 2; side++) {
        const edge = side < above[node].length && above[node][side] !== stem ? above[node][side] : NONE;
        this.edges.push(edge);
        this.parents.push(edge === NONE ? NONE : rank[topology.tails[edge]]);
      }
      if (above[node].length > 1) this.treeFrom = rank[node] + 1;
    }
    this.terms = [];
    this.ends = [0];
    this.keys.fill(0);

    const { observed, weights, starts } = this;
    for (let i = 0; i < starts.length; i++) {
      starts[i] = this.stateOf(rank[observed[3 * i]], rank[observed[3 * i + 1]], rank[observed[3 * i + 2]]);
    }
    const counts = new Float64Array(this.ends.length);
    for (let i = 0; i < starts.length; i++) counts[starts[i]] += weights[i];
    return { terms: this.terms, ends: this.ends, counts };
  }

  private stateOf(first: number, second: number, third: number): number {
    const { parents } = this;
    let a = first;
    let b = second;
    let c = third;
    for (;;) {
      if (a < b && a < c && parents[2 * a + 1] === NONE) a = parents[2 * a];
      else if (b < a && b < c && parents[2 * b + 1] === NONE) b = parents[2 * b];
      else if (c < a && c < b && parents[2 * c + 1] === NONE) c = parents[2 * c];
      else break;
    }
    if (a === b && b === c && a >= this.treeFrom) return 0;
    // The limits on species and reticulations keep a rank within ten bits.
    const key = ((Math.min(a, b) << 20) | (Math.max(a, b) << 10) | c) + 1;
    const position = this.probe(key);
    if (this.keys[position] === key) return this.states[position];
    const state = this.addState(a, b, c);
    this.remember(key, state);
    return state;
  }

  /** Moves the lineages at the lowest node up, in every way. */
  private addState(a: number, b: number, c: number): number {
    const { edges, parents } = this;
    const lowest = Math.min(a, b, c);
    const here = (a === lowest ? 1 : 0) | (b === lowest ? 2 : 0) | (c === lowest ? 4 : 0);
    const left = 2 * lowest;
    const right = left + 1;
    const nexts: number[] = [];
    for (let goLeft = here; ; goLeft = (goLeft - 1) & here) {
      nexts.push(
        this.stateOf(
          here & 1 ? parents[goLeft & 1 ? left : right] : a,
          here & 2 ? parents[goLeft & 2 ? left : right] : b,
          here & 4 ? parents[goLeft & 4 ? left : right] : c,
        ),
      );
      if (goLeft === 0 || edges[right] === NONE) break;
    }
    for (let i = 0, goLeft = here; i < nexts.length; i++, goLeft = (goLeft - 1) & here) {
      const mostGoLeft = GROUP_SIZES[goLeft] >= GROUP_SIZES[here ^ goLeft];
      const group = mostGoLeft ? goLeft : here ^ goLeft;
      const edge = edges[mostGoLeft ? left : right];
      const alone = group === here ? ONE : passing(edges[mostGoLeft ? right : left], 1);
      const won = (group & 3) === 3 ? coalescing(edge, GROUP_SIZES[group]) : ZERO;
      this.terms.push(alone, passing(edge, GROUP_SIZES[group]), nexts[i], won);
    }
    return this.ends.push(this.terms.length) - 1;
  }

  private probe(key: number): number {
    const { keys } = this;
    let position = Math.imul(key, 0x9e3779b1) >>> (Math.clz32(keys.length) + 1);
    while (keys[position] !== 0 && keys[position] !== key) position = (position + 1) & (keys.length - 1);
    return position;
  }

  private remember(key: number, state: number): void {
    const position = this.probe(key);
    this.keys[position] = key;
    this.states[position] = state;
    if (2 * state < this.keys.length) return;
    const { keys, states } = this;
    this.keys = new Int32Array(2 * keys.length);
    this.states = new Int32Array(2 * keys.length);
    for (let i = 0; i < keys.length; i++) if (keys[i] !== 0) this.remember(keys[i], states[i]);
  }
}
