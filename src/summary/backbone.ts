import type { Ancestry } from "./ancestry.ts";

/** A reticulation between two branches of the backbone, each named by its clade. */
export interface Link {
  readonly donor: bigint;
  readonly recipient: bigint;
  readonly probability: number;
  readonly inheritance: number;
}

export interface Backbone {
  /** With the leaves and the root. */
  readonly clades: readonly bigint[];
  /** Best first. */
  readonly links: readonly Link[];
}

/** Rarer clades than this many are not tried. */
const MOST_CLADES = 5000;

const holds = (outer: bigint, inner: bigint) => (outer & inner) === inner;

/**
 * The greedy consensus of the samples' trees of major edges, and each parent of a hybrid that this tree does not show
 * already. A parent is left out if the tree lacks its clade or the hybrid's.
 */
export function backboneOf({ clades: support, parentsOfClades }: Ancestry): Backbone {
  const clades: bigint[] = [];
  const ranked = [...support].sort(([, a], [, b]) => b - a).slice(0, MOST_CLADES);
  for (const [clade] of ranked) {
    const fits = clades.every((other) => (other & clade) === 0n || holds(other, clade) || holds(clade, other));
    if (fits && clade !== 0n) clades.push(clade);
  }
  // A subset is the smaller number, so each clade comes before those that hold it.
  clades.sort((a, b) => (a < b ? -1 : 1));

  const links = clades.flatMap((recipient) => {
    const ownParent = clades.find((clade) => clade !== recipient && holds(clade, recipient)) ?? recipient;
    return (parentsOfClades.get(recipient) ?? []).flatMap(({ sister, probability, inheritance }) => {
      const donor = clades.find((clade) => clade === sister || (clade & ~recipient) === sister);
      if (donor === undefined || sister === (ownParent & ~recipient) || holds(recipient, donor)) return [];
      return { donor, recipient, probability, inheritance };
    });
  });
  return { clades, links: links.sort((a, b) => b.probability - a.probability) };
}
