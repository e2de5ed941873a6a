// What a second thread gains for one marker chain, whose evaluations go out in blocks of site patterns.
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { launch, MACHINE, newFolder, PHYLOWEAVE, path, sample } from "./processes.js";

const start = path("inputs/hybrid-aflp.true.enewick");

/** Polymorphic SNPs from hybrid-aflp's network. A larger θ gives more distinct patterns. */
const INPUTS = [
  { individuals: 6, theta: 0.005, sites: 10_000, iterations: 10_000 },
  { individuals: 8, theta: 0.005, sites: 10_000, iterations: 4000 },
  { individuals: 6, theta: 0.03, sites: 20_000, iterations: 5000 },
];

async function analysisOf({ individuals, theta, sites, iterations }) {
  const data = join(newFolder(), "snps.nex");
  const flags = [
    "--sites",
    sites,
    "--theta",
    theta,
    "--ploidy",
    2,
    "--polymorphic-only",
    "--individuals",
    individuals,
    "--seed",
    1,
  ];
  await launch([...PHYLOWEAVE, "simulate", "markers", "--network", start, ...flags, "--out", data]).exited;
  const namesOf = (species) => Array.from({ length: individuals }, (_, i) => `${species}_${i + 1}`);
  const taxa = Object.fromEntries([..."ABCD"].map((species) => [species, namesOf(species)]));
  const sampler = { seed: 1, runs: 1, temperatures: 1, iterations };
  return { model: "markers", data, taxa, start, prior: { maxReticulations: 1 }, sampler };
}

const rows = [];
for (const input of INPUTS) {
  const analysis = await analysisOf(input);
  const one = await sample(analysis, ["--threads", 1]);
  const two = await sample(analysis, ["--threads", 2]);
  rows.push({
    ...input,
    "1 thread, s": +one.seconds.toFixed(1),
    "2 threads, s": +two.seconds.toFixed(1),
    gain: +(one.seconds / two.seconds).toFixed(2),
    "same summary": isDeepStrictEqual(one.summary, two.summary),
    "peak MB": Math.round(two.megabytes),
  });
}
console.log(MACHINE);
console.table(rows);
