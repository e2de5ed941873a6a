// How far the gene-tree model reaches: short runs on one thread, on simulated data that grow in one way at a time.
// Usage: npm run bench:reach [-- WAY...]
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { writeNetwork } from "../dist/index.js";
import { Random } from "../dist/src/mcmc/random.js";
import { randomNetwork } from "../test/models/gene-trees/random-inputs.js";
import { launch, MACHINE, newFolder, PHYLOWEAVE, runIn } from "./processes.js";

const SECONDS = 12;
const BASE = { species: 7, reticulations: 1, loci: 500, alleles: 1, likelihood: "full" };
const WAYS = {
  species: [7, 10, 13, 15].map((species) => ({ species })),
  pseudo: [15, 30, 50].map((species) => ({ species, likelihood: "pseudo" })),
  reticulations: [3, 5].map((reticulations) => ({ reticulations })),
  loci: [5000, 50_000].map((loci) => ({ loci })),
  alleles: [2, 3].map((alleles) => ({ species: 5, alleles })),
};

/** An analysis that starts at the true network, so that a short run already pays for its reticulations. */
async function simulate({ species, reticulations, loci, alleles, likelihood }) {
  const folder = newFolder();
  const names = Array.from({ length: species }, (_, i) => `s${i + 10}`);
  const [start, data, file] = ["true.enewick", "trees.tre", "analysis.json"].map((name) => join(folder, name));
  writeFileSync(start, writeNetwork({ taxa: names, network: randomNetwork(names, reticulations, new Random(1)) }));
  const flags = ["--network", start, "--loci", loci, "--alleles", alleles, "--seed", 1, "--out", data];
  await launch([...PHYLOWEAVE, "simulate", "gene-trees", ...flags]).exited;
  const allelesOf = (name) => Array.from({ length: alleles }, (_, i) => (alleles > 1 ? `${name}_${i + 1}` : name));
  const taxa = Object.fromEntries(names.map((name) => [name, allelesOf(name)]));
  const prior = { maxReticulations: Math.max(4, reticulations) };
  writeFileSync(file, JSON.stringify({ model: "gene-trees", data, taxa, start, likelihood, prior }));
  return file;
}

async function estimate(file, flags) {
  const { output } = await launch([...PHYLOWEAVE, "check", file, "--json", ...flags]).exited;
  return JSON.parse(/^\{[\s\S]*^\}/m.exec(output)[0]).estimate;
}

async function measure(size) {
  const file = await simulate(size);
  const whole = await estimate(file, ["--threads", 1]);
  const perIteration = whole.seconds / (whole.runs * whole.temperatures * whole.iterations);
  const iterations = Math.max(100, Math.round(SECONDS / (whole.temperatures * perIteration)));
  const sampler = { seed: 1, runs: 1, temperatures: whole.temperatures, iterations };
  const flags = ["--threads", 1, "--set", `sampler=${JSON.stringify(sampler)}`];
  const expected = await estimate(file, flags);
  const { seconds, megabytes } = await runIn(file, newFolder(), flags);
  return {
    ...size,
    chains: whole.temperatures,
    "ms an iteration": +((1000 * seconds) / (whole.temperatures * iterations)).toPrecision(2),
    "peak MB": Math.round(megabytes),
    "check's time / actual": +(expected.seconds / seconds).toFixed(2),
    "check's memory / actual": +(expected.megabytes / megabytes).toFixed(2),
    "check's CPU minutes to converge": +(whole.cpuSeconds / 60).toPrecision(2),
  };
}

const rows = [];
for (const way of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(WAYS)) {
  if (!Object.hasOwn(WAYS, way)) throw new Error(`The ways are ${Object.keys(WAYS).join(", ")}.`);
  for (const change of WAYS[way]) {
    const size = { ...BASE, ...change };
    rows.push(await measure(size).catch((error) => ({ ...size, failure: error.message.trim().split("\n").at(-1) })));
    console.error(JSON.stringify(rows.at(-1)));
  }
}
console.log(MACHINE);
console.table(rows);
