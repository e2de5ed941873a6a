import type { Topology } from "./topology.ts";

/** A topology with a value for each edge. */
export interface Network {
  readonly topology: Topology;
  /** The stem has length 0. In a network from a file, a length that the file leaves out is NaN. */
  readonly lengths: readonly number[];
  /** 1 on a tree edge; the two edges into a reticulation sum to 1, or are both NaN when a file gives neither. */
  readonly inheritance: readonly number[];
}

/** A network with the names of its leaves: leaf i is `taxa[i]`. */
export interface NamedNetwork {
  readonly taxa: readonly string[];
  readonly network: Network;
}
