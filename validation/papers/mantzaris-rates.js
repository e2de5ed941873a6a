// Mantzaris (2011), section 4.6: the number of rate states, the rates and the topologies of seven alignments.
import { openAnalysis, sampleRuns } from "../sampling.js";
import { mean, streamsOf, sum, times } from "../simulation/distributions.js";
import { drawAlignment, kappaRates, quartet, substitutionProcess } from "../simulation/sequences.js";
import { analyseEach, listed, meanOfLists } from "./replicates.js";

/** The rates, and each alignment's topologies, follow each other in stretches of one length. */
const RATES = [1, 2, 0.5];
const ALIGNMENTS = [
  { figure: "4.4", sites: 1500, topologies: [0] },
  { figure: "4.5", sites: 1500, topologies: [1, 0, 0] },
  { figure: "4.6", sites: 1500, topologies: [1, 0] },
  { figure: "4.7", sites: 300, topologies: [0, 1, 2] },
  { figure: "4.8", sites: 300, topologies: [0, 1] },
  { figure: "4.9", sites: 750, topologies: [0, 1, 2] },
  { figure: "4.10", sites: 750, topologies: [0, 1] },
];
/** A ratio of transitions to transversions of 2, as Seq-Gen means it, is κ = 4. */
const K80 = substitutionProcess([0.25, 0.25, 0.25, 0.25], kappaRates(4));
const CHAINS = { runs: 1, temperatures: 1, iterations: 40_000, burnIn: 10_000, sampleEvery: 100 };

export function analyse({ figure, sites, topologies, seed, index }) {
  const { random, chainSeed } = streamsOf(seed, `mantzaris-rates ${figure}`, index);
  const at = (stretches, site) => stretches[Math.floor((site * stretches.length) / sites)];
  const siteTrees = times(sites, (site) =>
    quartet(
      at(topologies, site),
      times(5, () => at(RATES, site) / 5),
    ),
  );
  const data = drawAlignment(["T1", "T2", "T3", "T4"], siteTrees, K80, random);
  const keys = { model: "factorial-hmm", codons: 1, substitution: { model: "HKY" } };
  const { family, problem, model, sampler } = openAnalysis(
    { ...keys, sampler: { ...CHAINS, seed: chainSeed } },
    { data },
  );
  const { fields, files } = family.summarize(problem, sampleRuns(model, sampler));

  // A row is the site, the three trees' posteriors, and the rate.
  const rows = files["sites.tsv"]
    .trim()
    .split("\n")
    .slice(1)
    .map((row) => row.split("\t").map(Number));
  const [one, two, three, ...more] = fields.rateStates;
  return {
    states: [one, two, three, sum(more)],
    rates: RATES.map((rate) => mean(rows.filter((_, site) => at(RATES, site) === rate).map((row) => row[4]))),
    right: mean(rows.map((row, site) => row[1 + at(topologies, site)])),
  };
}

export async function report(pool, { seed, replicates = 4 }) {
  const results = await analyseEach(pool, import.meta.url, ALIGNMENTS, { seed, replicates });
  console.table(
    ALIGNMENTS.map(({ figure, sites }, i) => ({
      figure,
      sites,
      "P(1, 2, 3, more states)": listed(meanOfLists(results[i].map(({ states }) => states))),
      "rates of the thirds": listed(meanOfLists(results[i].map(({ rates }) => rates))),
      "P(true topology), over sites": listed([mean(results[i].map(({ right }) => right))]),
    })),
  );
}
