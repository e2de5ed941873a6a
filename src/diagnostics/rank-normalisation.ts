import { type Chains, pooled } from "./draws.ts";
import { normalQuantile } from "./normal-quantile.ts";

/** Replaces each draw by the normal score of its rank among all chains (Vehtari et al. 2021); ties share their mean rank. */
export function rankNormalise(chains: Chains): Chains {
  const sorted = pooled(chains);
  // The score of each distinct value, kept at its first position in `sorted`.
  const scores = new Float64Array(sorted.length);
  for (let first = 0, end = 1; first < sorted.length; first = end++) {
    while (end < sorted.length && sorted[end] === sorted[first]) end++;
    const rank = (first + 1 + end) / 2;
    scores[first] = normalQuantile((rank - 3 / 8) / (sorted.length + 1 / 4));
  }
  return chains.map((chain) => chain.map((draw) => scores[firstPosition(sorted, draw)]));
}

function firstPosition(sorted: Float64Array, value: number): number {
  let low = 0;
  for (let high = sorted.length; low < high; ) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}
