import { Random, Stream } from "../../dist/src/mcmc/random.js";

export const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
export const sum = (values) => values.reduce((total, value) => total + value, 0);
export const mean = (values) => sum(values) / values.length;
export const factorial = (n) => (n > 1 ? n * factorial(n - 1) : 1);

/** The stream that makes a data set, and the seed of the chains that analyse it. `name` keeps problems apart. */
export function streamsOf(seed, name, replicate) {
  const random = new Random(seed, Stream.simulation, replicate, ...Buffer.from(name));
  return { random, chainSeed: random.integer(2 ** 31) };
}

/** With whole shapes: the a-th smallest of a + b − 1 uniforms. */
export const beta = (random, a, b) => times(a + b - 1, () => random.uniform()).sort((x, y) => x - y)[a - 1];

export function flatDirichlet(random, size) {
  const parts = times(size, () => random.exponential(1));
  return parts.map((part) => part / sum(parts));
}

/** A Poisson, cut to 1 to `most`. */
export const cutPoisson = (random, rate, most) =>
  1 + random.weighted(times(most, (i) => rate ** (i + 1) / factorial(i + 1)));

/** Takes one item out of the list. */
export const take = (random, items) => items.splice(random.integer(items.length), 1)[0];

/** A set of k of the K numbers has the chance Poisson(k) / C(K, k). In rising order. */
export function poissonSubset(random, rate, numbers) {
  const left = [...numbers];
  const size = cutPoisson(random, rate, Math.min(64, left.length));
  return times(size, () => take(random, left)).sort((a, b) => a - b);
}
