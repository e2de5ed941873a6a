import { logAdd } from "../../../mcmc/stepping-stones.ts";
import { adjacency } from "../../../phylo/topology.ts";
import type { TimedNetwork } from "../../timed/network.ts";
import type { Genealogy, TimedLocus } from "./genealogies.ts";

/** The most ways to divide one gene tree's lineages at the reticulations that are followed. */
export const MAX_HISTORIES = 2 ** 16;

/** Where the lineages are at some time, going back. */
interface Moment {
  /** Each lineage's edge; −1 once it has coalesced. */
  readonly edges: number[];
  /** The lineages on each edge. */
  readonly counts: number[];
  time: number;
}

/**
 * The log density of gene trees with their times: Wen et al. (2016), supplement 1.3, with two lineages coalescing at
 * rate 2/θ. It is NaN when a tree has more than MAX_HISTORIES histories, and −Infinity when it has none.
 */
export function logDensity(network: TimedNetwork, loci: readonly TimedLocus[]): number {
  const ofTree = treeDensity(network);
  let total = 0;
  for (const { count, trees } of loci) {
    let sum = -Infinity;
    for (const tree of trees) {
      const density = ofTree(tree);
      if (Number.isNaN(density)) return density;
      sum = trees.length === 1 ? density : logAdd(sum, Math.log(tree.weight) + density);
    }
    if (sum === -Infinity) return sum;
    total += count * sum;
  }
  return total;
}

function treeDensity({ topology, heights, thetas, inheritance }: TimedNetwork): (tree: Genealogy) => number {
  const { above, below, postorder } = adjacency(topology);
  const nodes = postorder.filter((node) => node >= topology.leaves).sort((a, b) => heights[a] - heights[b]);
  const rates = thetas.map((theta) => 1 / theta);
  const logRates = thetas.map((theta) => Math.log(2 / theta));
  const logShares = inheritance.map(Math.log);
  let histories = 0;

  /** The log chance that no two lineages coalesce from the moment until `time`. */
  const wait = (moment: Moment, time: number) => {
    const { counts } = moment;
    let rate = 0;
    for (let edge = 0; edge < counts.length; edge++) rate += counts[edge] * (counts[edge] - 1) * rates[edge];
    const span = time - moment.time;
    moment.time = time;
    return -rate * span;
  };

  /** From a moment just before the network's node `nodes[first]`, or an earlier coalescence, to the tree's root. */
  const onward = (tree: Genealogy, moment: Moment, first: number): number => {
    const { species, pairs, times } = tree;
    const { edges, counts } = moment;
    let total = 0;
    for (let next = first, i = edges.length - species.length; i < times.length; ) {
      if (next === nodes.length || times[i] < heights[nodes[next]]) {
        const edge = edges[pairs[2 * i]];
        if (edge !== edges[pairs[2 * i + 1]]) return -Infinity;
        total += wait(moment, times[i]) + logRates[edge];
        edges[pairs[2 * i]] = edges[pairs[2 * i + 1]] = -1;
        edges.push(edge);
        counts[edge]--;
        i++;
        continue;
      }
      const node = nodes[next++];
      total += wait(moment, heights[node]);
      if (above[node].length > 1) return total + divide(tree, moment, node, next);
      const [a, b] = below[node];
      const [edge] = above[node];
      for (let j = 0; j < edges.length; j++) if (edges[j] === a || edges[j] === b) edges[j] = edge;
      counts[edge] = counts[a] + counts[b];
      counts[a] = counts[b] = 0;
    }
    return total;
  };

  /** Sums over the ways up from a reticulation. Lineages that coalesce before the two ways can meet go together. */
  const divide = (tree: Genealogy, { edges, counts, time }: Moment, node: number, next: number): number => {
    const { species, pairs, times } = tree;
    const apartUntil = Math.max(heights[topology.tails[above[node][0]]], heights[topology.tails[above[node][1]]]);
    const [entering] = below[node];
    const members = edges.map((edge, lineage) => (edge === entering ? [lineage] : []));
    for (let i = edges.length - species.length; times[i] < apartUntil; i++)
      members.push(members[pairs[2 * i]].splice(0).concat(members[pairs[2 * i + 1]].splice(0)));
    const groups = members.filter(({ length }) => length > 0);
    histories += 2 ** groups.length;
    let sum = -Infinity;
    for (let choice = 0; choice < 2 ** groups.length && histories <= MAX_HISTORIES; choice++) {
      const moment = { edges: edges.slice(), counts: counts.with(entering, 0), time };
      let logChance = 0;
      groups.forEach((group, g) => {
        const edge = above[node][(choice >> g) & 1];
        for (const lineage of group) moment.edges[lineage] = edge;
        moment.counts[edge] += group.length;
        logChance += group.length * logShares[edge];
      });
      sum = logAdd(sum, logChance + onward(tree, moment, next));
    }
    return sum;
  };

  return (tree) => {
    const moment = { edges: tree.species.map((leaf) => above[leaf][0]), counts: thetas.map(() => 0), time: 0 };
    for (const edge of moment.edges) moment.counts[edge]++;
    histories = 0;
    const density = onward(tree, moment, 0);
    return histories > MAX_HISTORIES ? Number.NaN : density;
  };
}
