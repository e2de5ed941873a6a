// DNA, one substitution at a time, so that no transition matrix is shared with the likelihood.
import { sum, times } from "./distributions.js";

const PAIRS = ["AC", "AG", "AT", "CG", "CT", "GT"];
const BASES = "ACGT";

export const kappaRates = (kappa) => [1, kappa, 1, 1, kappa, 1];

/** A reversible process with one expected substitution in a unit of length. */
export function substitutionProcess(frequencies, rates) {
  const rateOf = (from, to) => rates[PAIRS.indexOf([BASES[from], BASES[to]].sort().join(""))] ?? 0;
  const jumps = times(4, (from) => times(4, (to) => rateOf(from, to) * frequencies[to]));
  const flow = sum(jumps.map((row, from) => frequencies[from] * sum(row)));
  const meanWaits = jumps.map((row) => flow / sum(row));
  return {
    root: (random) => random.weighted(frequencies),
    evolve(from, length, random) {
      let base = from;
      for (let at = random.exponential(meanWaits[base]); at < length; at += random.exponential(meanWaits[base]))
        base = random.weighted(jumps[base]);
      return base;
    },
  };
}

/** The chain that starts uniform, keeps its state with chance `stay`, and otherwise goes to each other one alike. */
export function hiddenPath(states, stay, sites, random) {
  let state = random.integer(states);
  return times(sites, (site) => {
    if (site > 0 && states > 1 && random.uniform() > stay) state = (state + 1 + random.integer(states - 1)) % states;
    return state;
  });
}

/** FASTA. A site has a tree of its own: each node's parent (−1 at the root) and the length above it, leaves first. */
export function drawAlignment(taxa, siteTrees, process, random) {
  const columns = siteTrees.map(({ parents, lengths }) => {
    const bases = [];
    const baseAt = (node) =>
      (bases[node] ??=
        parents[node] < 0 ? process.root(random) : process.evolve(baseAt(parents[node]), lengths[node], random));
    return taxa.map((_, leaf) => BASES[baseAt(leaf)]);
  });
  return taxa.map((name, leaf) => `>${name}\n${columns.map((column) => column[leaf]).join("")}\n`).join("");
}

/** The first leaf paired with the second, third or fourth (`topology` 0, 1 or 2). The inner branch's length is last. */
export function quartet(topology, lengths) {
  return { parents: [...times(4, (leaf) => (leaf === 0 || leaf === topology + 1 ? 4 : 5)), 5, -1], lengths };
}
