import { coalescentOn, writeGeneTree } from "../../simulation/coalescent.js";
import { times } from "../../simulation/distributions.js";
import { drawTimedNetwork } from "../../simulation/network-prior.js";
import { timedQuantities, wrongJumps } from "../network-quantities.js";

const taxa = { A: ["A1", "A2"], B: ["B"], C: ["C"] };
const prior = { reticulations: 20, maxReticulations: 2, nodeHeight: 0.02, theta: 0.02 };
const LOCI = 4;

export const problems = {
  "three species": {
    analysis: { model: "gene-trees", likelihood: "timed", taxa, prior },
    replicates: 200,
    chains: { temperatures: 1, burnIn: 2000, sampleEvery: 400 },
    quantities: timedQuantities,
    fault: wrongJumps,
    draw(random) {
      const truth = drawTimedNetwork(3, prior, {}, random);
      const drawTree = coalescentOn(truth, Object.values(taxa));
      return { truth, data: times(LOCI, () => writeGeneTree(drawTree(random), true)).join("") };
    },
  },
};
