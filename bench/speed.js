// Iterations a second of one chain on one thread from the true network, against PhyloNet's.
// Usage: [PHYLONET="java -jar PhyloNet.jar"] npm run bench [-- WORKLOAD...]
import { readFileSync } from "node:fs";
import { phylonetRate } from "./phylonet.js";
import { MACHINE, path, sample } from "./processes.js";

const LEAST_SECONDS = 15;

function geneTrees(name, recorded) {
  const [data, start] = [path(`inputs/${name}.tre`), path(`inputs/${name}.true.enewick`)];
  const trees = () =>
    readFileSync(data, "utf8")
      .trim()
      .split("\n")
      .map((tree, i) => `Tree gt${i} = ${tree}`);
  return {
    analysis: { model: "gene-trees", data, start, prior: { maxReticulations: 4 } },
    recorded,
    nexus: (flags) =>
      `#NEXUS\nBEGIN NETWORKS;\nNetwork start = ${readFileSync(start, "utf8")}\nEND;\nBEGIN TREES;\n${trees().join("\n")}\nEND;\n` +
      `BEGIN PHYLONET;\nMCMC_GT (all) -mr 4 -sn (start) ${flags};\nEND;\n`,
  };
}

function markers(name, recorded, settings, command) {
  const [data, start] = [path(`inputs/${name}.nex`), path(`inputs/${name}.true.enewick`)];
  return {
    analysis: { model: "markers", data, start, ...settings },
    recorded,
    nexus: (flags) =>
      `${readFileSync(data, "utf8")}\nBEGIN PHYLONET;\nMCMC_BiMarkers ${flags} -snet "${readFileSync(start, "utf8").trim()}" ` +
      `-pi0 0.5 -varytheta -pp 1.0 -ee 2.0 ${command};\nEND;\n`,
  };
}

/** `recorded` is PhyloNet's rate at commit 153d202b, with Java 17 on one core of an AMD EPYC. */
const WORKLOADS = {
  "seven-taxa-1": geneTrees("seven-taxa-1", 24),
  "seven-taxa-3": geneTrees("seven-taxa-3", 15),
  "five-taxa-snps": markers(
    "five-taxa-snps",
    381,
    {
      markers: { ploidy: 1, pi0: 0.5, polymorphicOnly: false },
      prior: { maxReticulations: 2, nodeHeight: 2, theta: 0.006 },
    },
    "-mr 2 -ptheta 0.006 -taxa (A,C,L,Q,R)",
  ),
  "hybrid-aflp": markers(
    "hybrid-aflp",
    1.6,
    {
      taxa: { A: ["A0"], B: ["B0"], C: ["C0", "C1", "C2", "C3"], D: ["D0"] },
      markers: { ploidy: 2, dominant: 1, pi0: 0.5, polymorphicOnly: true },
      prior: { maxReticulations: 1, nodeHeight: 2, theta: 0.005 },
    },
    "-diploid -dominant 1 -op -mr 1 -ptheta 0.005 -taxa (A0,B0,C0,C1,C2,C3,D0) -tm <A:A0;B:B0;C:C0,C1,C2,C3;D:D0>",
  ),
};

async function measure(analysis, iterations) {
  const run = await sample({ ...analysis, sampler: { seed: 1, runs: 1, temperatures: 1, iterations } }, [
    "--threads",
    1,
  ]);
  return run.seconds >= LEAST_SECONDS
    ? run
    : measure(analysis, Math.ceil((1.6 * LEAST_SECONDS * iterations) / run.seconds));
}

const { PHYLONET } = process.env;
const rows = {};
for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(WORKLOADS)) {
  if (!Object.hasOwn(WORKLOADS, name)) throw new Error(`The workloads are ${Object.keys(WORKLOADS).join(", ")}.`);
  const { analysis, recorded, nexus } = WORKLOADS[name];
  const { seconds, megabytes, summary } = await measure(analysis, Math.round(2000 * recorded));
  const theirs = PHYLONET ? await phylonetRate(PHYLONET, nexus, recorded) : recorded;
  rows[name] = {
    seconds: Math.round(seconds),
    "iterations/s": Math.round(summary.iterations / seconds),
    "PhyloNet's": Number(theirs.toPrecision(3)),
    ratio: Math.round(summary.iterations / seconds / theirs),
    "log-likelihood ESS/s": Number((summary.parameters.logLikelihood.ess / seconds).toPrecision(3)),
    "peak MB": Math.round(megabytes),
  };
}
console.log(
  `${MACHINE}. PhyloNet's rates are ${PHYLONET ? "measured in this run" : "recorded ones; set PHYLONET to measure them"}.`,
);
console.table(rows);
