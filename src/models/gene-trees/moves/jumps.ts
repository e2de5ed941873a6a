import type { Proposal } from "../../../mcmc/model.ts";
import type { Random } from "../../../mcmc/random.ts";
import { headJunction, reachable, tailJunction } from "../../../phylo/edits.ts";
import type { Network } from "../../../phylo/network.ts";
import { adjacency } from "../../../phylo/topology.ts";
import { Surgery } from "./surgery.ts";

/** A new edge's inheritance is u or, half the time, u⁴: with many loci, only an edge that changes little gets in. */
function drawInheritance(random: Random): number {
  return random.uniform() ** (random.uniform() < 0.5 ? 1 : 4);
}

/**
 * The log of (the chance that a deletion picks an edge) / (the density with which an addition made it), for a network
 * of `edges` edges and `reticulations` reticulations without it. A deletion picks a reticulation, and then each of its
 * edges with the other one's inheritance.
 */
function logChoicesOfAdding(edges: number, reticulations: number, inheritance: number, complement: number): number {
  const density = 0.5 + 0.125 * inheritance ** -0.75;
  return Math.log((complement * edges * (edges - 1)) / ((reticulations + 1) * density));
}

/** Add-Reticulation: a new edge from a point on one edge, which may be the stem, to a point on another. */
export function addReticulation(network: Network, random: Random, meanLength: number): Proposal<Network> | null {
  const { topology } = network;
  const { above, reticulations } = adjacency(topology);
  const edges = topology.heads.length;
  const from = random.integer(edges);
  const to = (from + 1 + random.integer(edges - 1)) % edges;
  if (reachable(topology, topology.tails[from], "above")[topology.heads[to]]) return null;

  const surgery = new Surgery(network, random, meanLength);
  const [tail, head] = [above.length, above.length + 1];
  const inheritance = drawInheritance(random);
  surgery.subdivide({ node: tail, upper: surgery.addEdge(tail), lower: from });
  surgery.subdivide({ node: head, upper: surgery.addEdge(head), lower: to });
  surgery.drawLength(surgery.addEdge(head, tail));
  surgery.inheritance.push(1, 1 - inheritance, inheritance);
  return surgery.propose(logChoicesOfAdding(edges, reticulations.length, inheritance, 1 - inheritance));
}

/** Delete-Reticulation: the reverse. */
export function deleteReticulation(network: Network, random: Random, meanLength: number): Proposal<Network> | null {
  const { topology, inheritance } = network;
  const { above, below, reticulations } = adjacency(topology);
  const [first, second] = above[random.pick(reticulations)];
  const edge = random.uniform() < inheritance[second] ? first : second;
  if (below[topology.tails[edge]].length === 1) return null;

  const surgery = new Surgery(network, random, meanLength);
  const [tail, head] = [tailJunction(topology, edge), headJunction(topology, edge)];
  surgery.forgetLength(edge);
  surgery.bypass(head);
  surgery.bypass(tail);
  const logChoices = logChoicesOfAdding(
    topology.heads.length - 3,
    reticulations.length - 1,
    inheritance[edge],
    inheritance[head.upper],
  );
  return surgery.propose(-logChoices, { edges: [edge, tail.upper, head.upper], nodes: [tail.node, head.node] });
}
