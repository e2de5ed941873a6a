import type { Budget } from "./budget.ts";
import { type Clades, MEMBER, POLYTOMY } from "./clades.ts";
import { Distributor } from "./distribute.ts";
import { Forest, ForestSet, SLOT_BITS, SLOT_MASK } from "./forest.ts";
import { uncoalesce } from "./uncoalesce.ts";

/**
 * The forests that can stand on a set of open edges, in any of the gene trees. They depend only on which species are
 * below each edge, not on the network, so every network with such edges shares the space and the steps out of it.
 */
export interface Space {
  readonly id: number;
  /** The species below the edge in each slot, in rising order. */
  readonly sets: readonly bigint[];
  /** How many species there are below all of them. */
  readonly species: number;
  readonly forests: ForestSet;
  readonly bytes: number;
}

/** The forests on one edge: each gene tree's largest clades within `set`, and all that can coalesce into those. */
export function forestsWithin(clades: Clades, set: bigint, budget: Budget): ForestSet {
  const { kinds, parts, openings } = clades;
  const fits = clades.fits([set]);
  const forests = new ForestSet();
  const forest = new Forest(clades);

  const gather = (clade: number): void => {
    if (fits[clade]) forest.push(clade, 0);
    else if (kinds[clade] !== POLYTOMY) parts[clade].forEach(gather);
    else {
      const [piece, , ...members] = openings[clade];
      if (fits[piece]) forest.push(piece, 0);
      for (const member of members) {
        if (fits[member]) forest.push(member, 0);
        else gather(parts[member][0]);
      }
    }
  };
  for (const root of clades.roots) {
    forest.length = 0;
    gather(root);
    forests.add(forest);
  }

  const add = () => forests.add(forest);
  for (let index = 0; index < forests.size; index++) {
    uncoalesce(clades, forests, index, 0, forest, add);
    if (index % 1024 === 0) budget.allow(forests.bytes);
  }
  return forests;
}

/** The forests on several edges: every way to spread the forests of their union, `whole`, over them. */
export function forestsAcross(clades: Clades, whole: ForestSet, sets: readonly bigint[], budget: Budget): ForestSet {
  const forests = new ForestSet();
  const forest = new Forest(clades);
  const distributor = new Distributor(clades, clades.fits(sets), [-1], () => {
    forest.copy(distributor.placed.tokens, 0, distributor.placed.length);
    forests.add(forest);
    if (forests.size % 1024 === 0) budget.allow(forests.bytes);
  });
  for (let index = 0; index < whole.size; index++) distributor.distribute(whole, index);
  return forests;
}

/** For each forest, the number of its lineages on one slot. */
export function lineageCounts({ kinds }: Clades, { tokens, starts, size }: ForestSet, slot: number): Uint8Array {
  const counts = new Uint8Array(size);
  for (let index = 0; index < size; index++) {
    for (let i = starts[index]; i < starts[index + 1]; i++) {
      if ((tokens[i] & SLOT_MASK) === slot && kinds[tokens[i] >> SLOT_BITS] !== MEMBER) counts[index]++;
    }
  }
  return counts;
}
