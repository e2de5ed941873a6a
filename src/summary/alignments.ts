export interface Breakpoint {
  /** The most probable first site of the new tree, from 1. */
  site: number;
  /** Holds 95% of its positions. */
  interval: [number, number];
  /** Of at least one change of tree in the interval. */
  probability: number;
}

/** The fields of summary.json for the two alignment models. */
export interface AlignmentSummary {
  /** With mean lengths. `siteShare` is the expected share of the sites that follow the tree. */
  trees: { tree: string; inclusion: number; siteShare: number }[];
  /** P(1 tree), P(2 trees), ... */
  treeCounts: number[];
  /** The most visited sets, by the trees' places in `trees`, from 1. */
  treeSets: { trees: number[]; probability: number }[];
  breakpoints: Breakpoint[];
  /** P(1 state), P(2 states), ... */
  rateStates?: number[];
  /** By the taxa below the two edges. `probability` is that some included tree takes the transfer. */
  transfers?: { donor: string[]; recipient: string[]; probability: number; siteShare: number }[];
  /** The edge that each column of lengths belongs to, by the taxa below it in the species tree. */
  edges?: { column: string; taxa: string[] }[];
}
