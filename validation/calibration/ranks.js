// The statistics of simulation-based calibration.
import { sum } from "../simulation/distributions.js";

/**
 * The truth's place among draws, from 0 to 1. It is spread evenly over its ties and within its rank, so it is exactly
 * uniform when the truth and the draws are exchangeable, whether the quantity is discrete or not.
 */
export function rankOf(truth, draws, random) {
  const below = draws.filter((draw) => draw < truth).length;
  const tied = draws.filter((draw) => draw === truth).length;
  return (below + random.uniform() * (tied + 1)) / (draws.length + 1);
}

/** Legendre's, on −1 to 1. They respond to a shift, a wrong spread, skew and heavy tails. */
const POLYNOMIALS = [
  (x) => x,
  (x) => (3 * x ** 2 - 1) / 2,
  (x) => (5 * x ** 3 - 3 * x) / 2,
  (x) => (35 * x ** 4 - 30 * x ** 2 + 3) / 8,
];

/** The p-value of Neyman's smooth test of order 4, whose statistic is χ² with 4 degrees of freedom for uniform ranks. */
export function uniformity(ranks) {
  const components = POLYNOMIALS.map((polynomial, i) => {
    const total = sum(ranks.map((rank) => polynomial(2 * rank - 1)));
    return ((2 * i + 3) * total ** 2) / ranks.length;
  });
  const half = sum(components) / 2;
  return Math.exp(-half) * (1 + half);
}

export function histogram(ranks, bins) {
  const counts = new Array(bins).fill(0);
  for (const rank of ranks) counts[Math.floor(rank * bins)]++;
  return counts;
}
