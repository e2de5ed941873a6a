import { Branching, type Budget, cutsOf } from "./branching.ts";
import type { Clusters } from "./clusters.ts";

/** The two are equal unless the search met its limit. */
export interface Bounds {
  readonly least: number;
  readonly most: number;
}

/** What a cluster may take after others have used up the pair's steps, so that the easy ones are still solved. */
export const RESERVE_STEPS = 20_000;

/** The rooted SPR distance: the fewest cuts of an agreement forest (Bordewich and Semple 2005). */
export function sprDistance(clusters: Clusters, steps: number): Bounds {
  const budget: Budget = { left: steps };
  const removed = new Set<number>();
  let [least, most] = [0, 0];
  for (const top of clusters.tops) {
    const pair = clusters.pairAt(top, removed);
    if (!pair) removed.add(top);
    if (!pair || pair.gene.leaves <= 3) continue;
    budget.left = Math.max(budget.left, RESERVE_STEPS);
    const branching = new Branching(pair, budget);
    let cuts = branching.lowerBound();
    let found = branching.exists(cuts);
    while (!found && budget.left > 0) found = branching.exists(++cuts);

    // A cluster that can spare its stem leaves the one above with a leaf less to place, which may save a cut there.
    const isLast = top === clusters.species.root;
    if (found && !isLast && cuts > 0 && branching.exists(cuts, true)) removed.add(top);
    const maySave = !isLast && !removed.has(top) && budget.left <= 0;
    least += Math.max(0, cuts - Number(maySave));
    most += found ? cuts : cutsOf(branching.greedy());
  }
  return { least, most };
}
