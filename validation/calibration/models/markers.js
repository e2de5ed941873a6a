import { coalescentOn } from "../../simulation/coalescent.js";
import { times } from "../../simulation/distributions.js";
import { drawCopies, writeMarkers } from "../../simulation/markers.js";
import { drawTimedNetwork } from "../../simulation/network-prior.js";
import { timedQuantities, wrongJumps } from "../network-quantities.js";

/** Every tenth site lacks one individual's call. */
function problem({ analysis, sites, ...rest }) {
  const { taxa, prior, markers, outgroup } = analysis;
  const individuals = Object.values(taxa).flat();
  const lineages = Object.values(taxa).map((names) => names.flatMap((name) => times(markers.ploidy, () => name)));
  const shape = { sharesTheta: markers.theta === "shared", outgroup: outgroup && Object.keys(taxa).indexOf(outgroup) };
  const callOf = (copies) => (markers.dominant === 1 ? Math.min(1, copies) : copies);
  const isConstant = (calls) => [0, callOf(markers.ploidy)].some((end) => calls.every(([, call]) => call === end));
  return {
    ...rest,
    analysis: { model: "markers", ...analysis },
    quantities: timedQuantities,
    draw(random) {
      const truth = drawTimedNetwork(lineages.length, prior, shape, random);
      const drawTree = coalescentOn(truth, lineages);
      const drawSite = (site) => {
        const absent = site % 10 === 9 ? random.pick(individuals) : null;
        for (;;) {
          const copies = drawCopies(drawTree(random), markers.pi0, random);
          const calls = individuals.filter((name) => name !== absent).map((name) => [name, callOf(copies[name])]);
          if (!markers.polymorphicOnly || !isConstant(calls)) return Object.fromEntries(calls);
        }
      };
      return { truth, data: writeMarkers(individuals, times(sites, drawSite)) };
    },
  };
}

// The prior on heights favours trees so strongly that only a large Poisson mean gives networks their share.
export const problems = {
  "three diploids": problem({
    analysis: {
      taxa: { A: ["A"], B: ["B"], C: ["C"] },
      prior: { reticulations: 25, maxReticulations: 2, nodeHeight: 0.1, theta: 0.08 },
      markers: { ploidy: 2, pi0: 0.6, polymorphicOnly: false, theta: "branch" },
    },
    sites: 100,
    replicates: 300,
    chains: { temperatures: [1, 0.3], burnIn: 1500, sampleEvery: 300 },
  }),
  "dominant, polymorphic, one θ and an outgroup": problem({
    analysis: {
      taxa: { A: ["A"], B: ["B"], C: ["C"], D: ["D"] },
      outgroup: "D",
      prior: { reticulations: 50, maxReticulations: 1, nodeHeight: 0.1, theta: 0.08, inheritance: [2, 5], diameter: 1 },
      markers: { ploidy: 2, dominant: 1, pi0: 0.4, polymorphicOnly: true, theta: "shared" },
    },
    sites: 40,
    replicates: 200,
    chains: { temperatures: 1, burnIn: 1000, sampleEvery: 250 },
    fault: wrongJumps,
  }),
};
