import type { Network } from "../../phylo/network.ts";
import { adjacency, perTopology, type Topology } from "../../phylo/topology.ts";
import { forEachTriple, type TripleCounts } from "./triples.ts";

/**
 * A state is where three lineages a, b and c are, and its value is the chance that a and b are the first to coalesce.
 * State 0 is any from which the three are exchangeable. Each other state s is a sum of terms, from `ends[s − 1]` to
 * `ends[s]`. A term is four numbers: factor[0] × (factor[1] × the earlier state [2] + factor[3]).
 */
interface Recursion {
  readonly terms: number[];
  readonly ends: number[];
  /** How many of the observed triples start in each state. */
  readonly counts: number[];
}

/** The factors: 1, 0, and then five for each edge. */
const ONE = 0;
const ZERO = 1;
/** That 1, 2 or 3 lineages all take an edge and none coalesce on it. */
const passing = (edge: number, lineages: number) => 5 * edge + 1 + lineages;
/** That 2 or 3 lineages all take an edge and that a given pair is the first to coalesce, on it. */
const coalescing = (edge: number, lineages: number) => 5 * edge + 3 + lineages;

/** The log pseudo-likelihood of Yu and Nakhleh (2015): the sum over rooted triples of count × log probability. */
export function pseudoLikelihood(triples: TripleCounts): (network: Network) => number {
  const recursionOf = perTopology((topology) => buildRecursion(topology, triples));
  const factors = [1, 0];
  const values = [1 / 3];

  return ({ topology, lengths, inheritance }) => {
    const { terms, ends, counts } = recursionOf(topology);
    for (let edge = 0; edge < lengths.length; edge++) {
      const share = inheritance[edge];
      const apart = Math.exp(-lengths[edge]);
      factors[passing(edge, 1)] = share;
      factors[passing(edge, 2)] = share * share * apart;
      factors[passing(edge, 3)] = share * apart * (share * apart) * (share * apart);
      factors[coalescing(edge, 2)] = share * share * (1 - apart);
      factors[coalescing(edge, 3)] = (share * share * share * (1 - apart * apart * apart)) / 3;
    }
    let total = -counts[0] * Math.log(3);
    for (let state = 1, k = 0; state < ends.length; state++) {
      let value = 0;
      for (; k < ends[state]; k += 4) {
        value += factors[terms[k]] * (factors[terms[k + 1]] * values[terms[k + 2]] + factors[terms[k + 3]]);
      }
      values[state] = value;
      if (counts[state] > 0) total += counts[state] * Math.log(value);
    }
    return total;
  };
}

function buildRecursion(topology: Topology, triples: TripleCounts): Recursion {
  // Nodes go by their rank in postorder, so the lineage with the lowest rank can meet no other by waiting.
  const { above, postorder } = adjacency(topology);
  const size = postorder.length;
  const rank = new Array<number>(size).fill(0);
  for (let i = 0; i < size; i++) rank[postorder[i]] = i;
  const top = (edge: number) => rank[topology.tails[edge]];
  /** A tree node's parent; −1 at a reticulation or the root. */
  const parent = postorder.map((node, i) => (above[node].length === 1 && i < size - 1 ? top(above[node][0]) : -1));
  const onlyTreeAbove = parent.map(() => true);
  for (let i = size - 2; i >= 0; i--) onlyTreeAbove[i] = parent[i] >= 0 && onlyTreeAbove[parent[i]];

  const recursion: Recursion = { terms: [], ends: [0], counts: [0] };
  const known = new Map<number, number>();

  const stateOf = (first: number, second: number, third: number): number => {
    let a = first;
    let b = second;
    let c = third;
    for (;;) {
      if (a < b && a < c && parent[a] >= 0) a = parent[a];
      else if (b < a && b < c && parent[b] >= 0) b = parent[b];
      else if (c < a && c < b && parent[c] >= 0) c = parent[c];
      else break;
    }
    if (a === b && b === c && onlyTreeAbove[a]) return 0;
    const key = (Math.min(a, b) * size + Math.max(a, b)) * size + c;
    let state = known.get(key);
    if (state === undefined) {
      state = addState(a, b, c);
      known.set(key, state);
    }
    return state;
  };

  /** Moves the lineages at the lowest node up. Bits 1, 2 and 4 of a group stand for a, b and c. */
  const addState = (a: number, b: number, c: number): number => {
    const lowest = Math.min(a, b, c);
    const here = (a === lowest ? 1 : 0) | (b === lowest ? 2 : 0) | (c === lowest ? 4 : 0);
    const edges = above[postorder[lowest]];
    const own: number[] = [];
    for (let left = here; ; left = (left - 1) & here) {
      const right = here ^ left;
      const move = (position: number, bit: number) => (here & bit ? top(edges[left & bit ? 0 : 1]) : position);
      const next = stateOf(move(a, 1), move(b, 2), move(c, 4));
      const major = SIZES[left] >= SIZES[right] ? 0 : 1;
      const group = major === 0 ? left : right;
      const alone = group === here ? ONE : passing(edges[1 - major], 1);
      const won = (group & 3) === 3 ? coalescing(edges[major], SIZES[group]) : ZERO;
      own.push(alone, passing(edges[major], SIZES[group]), next, won);
      if (left === 0 || edges.length === 1) break;
    }
    for (const number of own) recursion.terms.push(number);
    recursion.counts.push(0);
    return recursion.ends.push(recursion.terms.length) - 1;
  };

  forEachTriple(triples.species, (a, b, c, index) => {
    if (triples.counts[index] <= 0) return;
    const state = stateOf(rank[a], rank[b], rank[c]);
    recursion.counts[state] += triples.counts[index];
  });
  return recursion;
}

/** The number of lineages in each group. */
const SIZES = [0, 1, 1, 2, 1, 2, 2, 3];
