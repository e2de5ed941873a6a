import { coalescentOn, writeGeneTree } from "../../simulation/coalescent.js";
import { times } from "../../simulation/distributions.js";
import { drawNetwork } from "../../simulation/network-prior.js";
import { networkQuantities, wrongJumps } from "../network-quantities.js";

/** Every resolution of a polytomy is as likely to collapse to it, so the sum over them stays the likelihood. */
function collapsed(node, chance, random) {
  if (!node.children) return node;
  const children = node.children.map((child) => collapsed(child, chance, random));
  return {
    children: children.flatMap((child) => (child.children && random.uniform() < chance ? child.children : child)),
  };
}

/** With `gaps`, every third locus lacks one allele, and inner branches collapse with that chance. */
function problem({ taxa, prior, loci, gaps, ...rest }) {
  const alleles = Object.values(taxa);
  return {
    ...rest,
    analysis: { model: "gene-trees", taxa, prior },
    quantities: networkQuantities,
    draw(random) {
      const truth = drawNetwork(alleles.length, prior, random);
      const trees = times(loci, (locus) => {
        const absent = gaps && locus % 3 === 2 ? random.pick(alleles.flat()) : null;
        const present = alleles.map((names) => names.filter((name) => name !== absent));
        return writeGeneTree(collapsed(coalescentOn(truth, present)(random), gaps, random));
      });
      return { truth, data: trees.join("") };
    },
  };
}

export const problems = {
  "four species": problem({
    taxa: { A: ["A1", "A2"], B: ["B"], C: ["C"], D: ["D"] },
    prior: { reticulations: 2.5, maxReticulations: 3, branchLength: 0.7 },
    loci: 15,
    gaps: 0,
    replicates: 400,
    chains: { temperatures: [1, 0.4], burnIn: 1000, sampleEvery: 200 },
  }),
  "polytomies, missing alleles and all priors": problem({
    taxa: { A: ["A1", "A2"], B: ["B1", "B2"], C: ["C"] },
    prior: { reticulations: 25, maxReticulations: 2, branchLength: 0.5, inheritance: [2, 5], diameter: 3 },
    loci: 9,
    gaps: 0.2,
    replicates: 400,
    chains: { temperatures: 1, burnIn: 1000, sampleEvery: 200 },
    fault: wrongJumps,
  }),
};
