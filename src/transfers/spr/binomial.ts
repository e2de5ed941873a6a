/**
 * M1 (Park 2012, section 5.3.1). Of the pairs among the 2^m trees of a network with m reticulations, a share
 * C(m, q) / (2^m − 1) differ at q of them. This is the m whose shares are nearest to those of the SPR distances
 * between some distinct trees, by Kullback-Leibler divergence, going up from `least`.
 */
export function binomialFit(distances: readonly number[], least: number): number {
  const pairsAt: number[] = [];
  for (const distance of distances) pairsAt[distance] = (pairsAt[distance] ?? 0) + 1;
  // The divergence, but for a constant term and factor.
  const divergence = (m: number) => {
    let total = distances.length * (m * Math.LN2 + Math.log1p(-(2 ** -m)));
    for (let q = 1, logChoices = 0; q < pairsAt.length; q++) {
      logChoices += Math.log((m - q + 1) / q);
      total -= (pairsAt[q] ?? 0) * logChoices;
    }
    return total;
  };
  let m = Math.max(least, pairsAt.length - 1);
  while (distances.length > 0 && divergence(m + 1) < divergence(m) - 1e-9 * distances.length) m++;
  return m;
}
