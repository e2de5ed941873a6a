// What `check` estimates, beside what `run` then takes: node bench/estimates.js THREADS FILE... [--set key=value]...
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { parseArgs } from "node:util";
import { launch, MACHINE, newFolder, PHYLOWEAVE, path } from "./processes.js";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { set: { type: "string", multiple: true } },
});
const [threads, ...files] = positionals;
if (files.length === 0) throw new Error("Give a number of threads, and then analysis files.");
const flags = ["--threads", threads, ...["sampler.seed=1", ...(values.set ?? [])].flatMap((each) => ["--set", each])];
const [node, main] = PHYLOWEAVE;
const USAGE = pathToFileURL(path("alignments/usage.js")).href;

const pair = (name, estimate, actual) =>
  `${name} ${Math.round(estimate)} / ${Math.round(actual)} (×${(estimate / actual).toFixed(2)})`;

console.log(`Estimate / actual, on ${threads} of ${MACHINE}`);
for (const file of files) {
  const { output } = await launch([...PHYLOWEAVE, "check", file, "--json", ...flags]).exited;
  const { estimate } = JSON.parse(/^\{[\s\S]*^\}/m.exec(output)[0]);
  const out = newFolder();
  const run = await launch([node, "--import", USAGE, main, "run", file, "--out", out, ...flags]).exited;
  const summary = JSON.parse(readFileSync(join(out, "summary.json"), "utf8"));
  const usage = JSON.parse(/^usage (.*)$/m.exec(run.output)[1]);
  const figures = [
    pair("CPU s", estimate.cpuSeconds, (usage.userCPUTime + usage.systemCPUTime) / 1e6),
    pair("wall s", estimate.seconds, run.seconds),
    pair("MB", estimate.megabytes, usage.maxRSS * 1.024e-3),
    pair("chains", estimate.temperatures, summary.runs[0].temperatures.length),
    pair("iterations", estimate.iterations, summary.iterations),
  ];
  console.log(`${file}${summary.converged ? "" : " (not converged)"}\n  ${figures.join(", ")}`);
}
