// Zhu et al. (2018), Figure 4: the number of reticulations that is sampled, against the number of sites.
import { readNetworkWithThetas } from "../../dist/index.js";
import { openAnalysis, sampleRuns } from "../sampling.js";
import { coalescentOn } from "../simulation/coalescent.js";
import { streamsOf, times } from "../simulation/distributions.js";
import { drawCopies, writeMarkers } from "../simulation/markers.js";
import { analyseEach, gap, listed, meanOfLists } from "./replicates.js";

/** Figure 3, A and B. */
const NETWORKS = [
  "[0.006](((((Q:0.004:0.006)#H1:0.002:0.005:0.7,A:0.006:0.006):0.016:0.005,L:0.022:0.006):0.02:0.005,(#H1:0.003:0.005:0.3,R:0.007:0.006):0.035:0.005):0.038:0.005,C:0.08:0.006);",
  "[0.006](((((Q:0.004:0.006)#H1:0.002:0.005:0.7,(A:0.003:0.006)#H2:0.003:0.005:0.6):0.016:0.005,L:0.022:0.006):0.02:0.005,(#H1:0.003:0.005:0.3,R:0.014:0.006):0.028:0.005):0.038:0.005,(C:0.005:0.006,#H2:0.002:0.005:0.4):0.075:0.005);",
];
const SITES = [100, 1000, 10_000];
/** The paper's correct and incorrect prior means. */
const THETAS = [0.006, 0.0006];
const CHAINS = {
  runs: 2,
  temperatures: [1, 0.6, 0.35, 0.2, 0.1],
  iterations: 100_000,
  burnIn: 36_000,
  sampleEvery: 160,
};

export function analyse({ size, sites, theta, seed, index }) {
  const { random, chainSeed } = streamsOf(seed, `zhu-sites ${size} ${sites}`, index);
  const { taxa, network, thetas } = readNetworkWithThetas(NETWORKS[size - 1]);
  const drawTree = coalescentOn(
    { ...network, thetas },
    taxa.map((name) => [name]),
  );
  const data = writeMarkers(
    taxa,
    times(sites, () => drawCopies(drawTree(random), 0.5, random)),
  );
  const keys = {
    model: "markers",
    markers: { ploidy: 1, pi0: 0.5, polymorphicOnly: false },
    prior: { maxReticulations: size + 1, nodeHeight: 2, theta },
    sampler: { ...CHAINS, seed: chainSeed },
  };
  const { family, problem, model, sampler } = openAnalysis(keys, { data });
  return sampleRuns(model, sampler).map((run) => family.summarize(problem, [run]).fields.reticulations);
}

export async function report(pool, { seed, replicates = 3 }) {
  const settings = [1, 2].flatMap((size) => THETAS.flatMap((theta) => SITES.map((sites) => ({ size, theta, sites }))));
  const results = await analyseEach(pool, import.meta.url, settings, { seed, replicates });
  console.table(
    settings.map(({ size, theta, sites }, i) => ({
      reticulations: size,
      "prior.theta": theta,
      sites,
      "P(0), P(1), ...": listed(meanOfLists(results[i].flat())),
      "P(true number) in each data set": listed(results[i].map((runs) => meanOfLists(runs)[size])),
      "largest gap between runs": listed([Math.max(...results[i].map(gap))]),
    })),
  );
}
