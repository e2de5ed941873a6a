import type { Random } from "../../../mcmc/random.ts";

/** A new edge's inheritance is u or, half the time, u⁴: with many loci, only an edge that changes little gets in. */
export function drawInheritance(random: Random): number {
  return random.uniform() ** (random.uniform() < 0.5 ? 1 : 4);
}

/**
 * The log of (the chance that a deletion picks an edge) / (the density with which an addition made it), for a network
 * of `edges` edges and `reticulations` reticulations without it. A deletion picks a reticulation, and then each of its
 * edges with the other one's inheritance.
 */
export function logChoicesOfAdding(
  edges: number,
  reticulations: number,
  inheritance: number,
  complement: number,
): number {
  const density = 0.5 + 0.125 * inheritance ** -0.75;
  return Math.log((complement * edges * (edges - 1)) / ((reticulations + 1) * density));
}
