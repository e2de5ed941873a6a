// What a second thread gains for one marker chain, whose evaluations go out in blocks of site patterns.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { launch, MACHINE, newFolder, PHYLOWEAVE, path, sample } from "./processes.js";

const NETWORK = readFileSync(path("inputs/hybrid-aflp.true.enewick"), "utf8");

/** Polymorphic SNPs of 32 diploids, from hybrid-aflp's network. A larger θ gives more distinct patterns. */
const INDIVIDUALS = 8;
const INPUTS = [
  { theta: 0.005, sites: 10_000, iterations: 8000 },
  { theta: 0.015, sites: 50_000, iterations: 3000 },
];

async function analysisOf({ theta, sites, iterations }) {
  const [start, data] = ["true.enewick", "snps.nex"].map((name) => join(newFolder(), name));
  writeFileSync(start, NETWORK.replace(/(?<=\[|:[\d.]+:)0\.005/g, theta));
  const flags = ["--sites", sites, "--ploidy", 2, "--polymorphic-only", "--individuals", INDIVIDUALS, "--seed", 1];
  await launch([...PHYLOWEAVE, "simulate", "markers", "--network", start, ...flags, "--out", data]).exited;
  const namesOf = (species) => Array.from({ length: INDIVIDUALS }, (_, i) => `${species}_${i + 1}`);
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
