import type { Network } from "../../phylo/network.ts";
import { perTopology } from "../../phylo/topology.ts";
import { coalescing, passing, RecursionBuilder, TERM } from "./triple-recursion.ts";
import type { TripleCounts } from "./triples.ts";

/** The log pseudo-likelihood of Yu and Nakhleh (2015): the sum over rooted triples of count × log probability. */
export function pseudoLikelihood(triples: TripleCounts): (network: Network) => number {
  const builder = new RecursionBuilder(triples);
  const recursionOf = perTopology((topology) => builder.build(topology));
  let factors = Float64Array.of(1);
  let values = new Float64Array(0);

  return ({ topology, lengths, inheritance }) => {
    const { terms, ends, counts } = recursionOf(topology);
    if (factors.length <= passing(lengths.length, 0))
      factors = new Float64Array(passing(2 * lengths.length, 0)).fill(1);
    if (values.length < counts.length) values = new Float64Array(2 * counts.length).fill(1 / 3);
    for (let edge = 0; edge < lengths.length; edge++) {
      const share = inheritance[edge];
      const apart = Math.exp(-lengths[edge]);
      factors[passing(edge, 1)] = share;
      factors[passing(edge, 2)] = share * share * apart;
      factors[passing(edge, 3)] = share * apart * (share * apart) * (share * apart);
      factors[coalescing(edge, 2)] = share * share * (1 - apart);
      factors[coalescing(edge, 3)] = (share * share * share * (1 - apart * apart * apart)) / 3;
    }
    for (let state = 1, k = 0; state < ends.length; state++) {
      let first = 0;
      let second = 0;
      let third = 0;
      for (const end = ends[state]; k < end; k += TERM) {
        const passes = factors[terms[k]] * factors[terms[k + 1]];
        const coalesces = factors[terms[k]] * factors[terms[k + 2]];
        const leftOut = terms[k + 3];
        first += passes * values[terms[k + 4]] + coalesces * (leftOut & 1);
        second += passes * values[terms[k + 5]] + coalesces * ((leftOut >> 1) & 1);
        third += passes * values[terms[k + 6]] + coalesces * (leftOut >> 2);
      }
      values[3 * state] = first;
      values[3 * state + 1] = second;
      values[3 * state + 2] = third;
    }
    let total = 0;
    for (let i = 0; i < counts.length; i++) if (counts[i] > 0) total += counts[i] * Math.log(values[i]);
    return total;
  };
}
