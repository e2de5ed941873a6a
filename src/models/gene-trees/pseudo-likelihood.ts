import type { Network } from "../../phylo/network.ts";
import { perTopology } from "../../phylo/topology.ts";
import { coalescing, passing, RecursionBuilder } from "./triple-recursion.ts";
import type { TripleCounts } from "./triples.ts";

/** The log pseudo-likelihood of Yu and Nakhleh (2015): the sum over rooted triples of count × log probability. */
export function pseudoLikelihood(triples: TripleCounts): (network: Network) => number {
  const builder = new RecursionBuilder(triples);
  const recursionOf = perTopology((topology) => builder.build(topology));
  const factors = [1, 0];
  const values = [1 / 3];

  return ({ topology, lengths, inheritance }) => {
    const { terms, ends, counts } = recursionOf(topology);
    for (let edge = 0; edge < lengths.length; edge++) {
      const share = inheritance[edge];
      const apart = Math.exp(-lengths[edge]);
      factors[passing(edge, 1)] = share;
      factors[passing(edge, 2)] = share * share * apart;
      factors[passing(edge, 3)] = share * apart * (share * apart) * (share * apart);
      factors[coalescing(edge, 2)] = share * share * (1 - apart);
      factors[coalescing(edge, 3)] = (share * share * share * (1 - apart * apart * apart)) / 3;
    }
    let total = -counts[0] * Math.log(3);
    for (let state = 1, k = 0; state < ends.length; state++) {
      let value = 0;
      for (; k < ends[state]; k += 4) {
        value += factors[terms[k]] * (factors[terms[k + 1]] * values[terms[k + 2]] + factors[terms[k + 3]]);
      }
      values[state] = value;
      if (counts[state] > 0) total += counts[state] * Math.log(value);
    }
    return total;
  };
}
