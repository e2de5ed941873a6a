/** Runs of draws of one parameter. */
export type Chains = readonly Float64Array[];

export function mean(draws: Float64Array): number {
  // Summing the offsets from the first draw keeps the mean of a constant exact.
  let sum = 0;
  for (let i = 0; i < draws.length; i++) sum += draws[i] - draws[0];
  return draws[0] + sum / draws.length;
}

/** The sample variance, or 0 for a single draw. */
export function variance(draws: Float64Array): number {
  const centre = mean(draws);
  let sum = 0;
  for (let i = 0; i < draws.length; i++) sum += (draws[i] - centre) ** 2;
  return sum / Math.max(draws.length - 1, 1);
}

/** The draws of all chains, in ascending order. */
export function pooled(chains: Chains): Float64Array {
  const all = new Float64Array(chains.reduce((total, chain) => total + chain.length, 0));
  let offset = 0;
  for (const chain of chains) {
    all.set(chain, offset);
    offset += chain.length;
  }
  return all.sort();
}

/** Interpolates between order statistics as R does by default (type 7). */
export function quantile(sorted: Float64Array, probability: number): number {
  const position = (sorted.length - 1) * probability;
  const lower = sorted[Math.floor(position)];
  const upper = sorted[Math.ceil(position)];
  const fraction = position - Math.floor(position);
  return lower === upper ? lower : (1 - fraction) * lower + fraction * upper;
}

/** Each chain's halves as chains of their own, so that a trend shows as disagreement. A middle draw is left out. */
export function halves(chains: Chains): Chains {
  return chains.flatMap((chain) => [chain.subarray(0, chain.length >> 1), chain.subarray((chain.length + 1) >> 1)]);
}

export function isConstant(chains: Chains): boolean {
  return chains.every((chain) => chain.every((draw) => draw === chains[0][0]));
}
