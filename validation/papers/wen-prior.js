// Wen et al. (2016), supplement 1.6: the number of reticulations with no data, with and without the diameter prior.
import { reticulationCount } from "../calibration/network-quantities.js";
import { openAnalysis, sampleRuns } from "../sampling.js";
import { streamsOf, times } from "../simulation/distributions.js";
import { drawNetwork } from "../simulation/network-prior.js";
import { analyseEach, listed, meanOfLists, shares } from "./replicates.js";

const SEVEN_TAXA = "((((((A,B),C),D),E),F),G);";
const MOST = 4;
const EXACT_DRAWS = 4000;

export function analyse({ reticulations, diameter, seed, index }) {
  const { random, chainSeed } = streamsOf(seed, `wen-prior ${reticulations} ${diameter}`, index);
  const prior = { reticulations, maxReticulations: MOST, branchLength: 1, diameter };
  const chains = { seed: chainSeed, runs: 1, priorOnly: true, iterations: 420_000, burnIn: 20_000, sampleEvery: 100 };
  const { family, problem, model, sampler } = openAnalysis(
    { model: "gene-trees", prior, sampler: chains },
    { data: SEVEN_TAXA },
  );
  return {
    sampled: family.summarize(problem, sampleRuns(model, sampler)).fields.reticulations,
    exact: shares(
      times(EXACT_DRAWS, () => reticulationCount(drawNetwork(7, prior, random))),
      MOST,
    ),
  };
}

export async function report(pool, { seed, replicates = 1 }) {
  const settings = [undefined, 1].flatMap((diameter) =>
    [0.1, 1, 10].map((reticulations) => ({ reticulations, diameter })),
  );
  const results = await analyseEach(pool, import.meta.url, settings, { seed, replicates });
  console.log(`The prior on seven taxa: P(0) to P(${MOST}) reticulations`);
  console.table(
    settings.map(({ reticulations, diameter }, i) => ({
      "Poisson mean": reticulations,
      diameter: diameter ?? "none",
      sampled: listed(meanOfLists(results[i].map(({ sampled }) => sampled))),
      "exact draws": listed(meanOfLists(results[i].map(({ exact }) => exact))),
    })),
  );
}
