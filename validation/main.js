// Calibrates the samplers, and repeats the papers' findings; see docs/validation.md.
// Usage: npm run validate [-- [NAME...] [--threads N] [--seed N] [--replicates N]]
import { Command, InvalidArgumentError } from "commander";
import { defaultThreads } from "../dist/worker/thread-count.js";
import { calibrate } from "./calibration/calibrate.js";
import { openPool } from "./pool.js";

const MODELS = ["gene-trees", "timed-gene-trees", "markers", "network-hmm", "factorial-hmm"];
const PAPERS = ["wen-prior", "wen-loci", "zhu-sites", "radice-selection", "radice-gibbs", "mantzaris-rates"];

function count(text) {
  if (!/^[1-9]\d{0,8}$/.test(text)) throw new InvalidArgumentError("Give a whole number of at least 1.");
  return Number(text);
}

const command = new Command("npm run validate --")
  .argument("[names...]", `models to calibrate (${MODELS.join(", ")}), or findings to repeat (${PAPERS.join(", ")})`)
  .option("--threads <N>", "does not change the results", count, defaultThreads())
  .option("--seed <N>", "of the data and the chains", count, 1)
  .option("--replicates <N>", "data sets for each problem, in place of its own number", count)
  .exitOverride(({ exitCode }) => process.exit(exitCode && 2))
  .parse();
const { threads, ...options } = command.opts();
const unknown = command.args.find((name) => !MODELS.includes(name) && !PAPERS.includes(name));
if (unknown) command.error(`Nothing is named "${unknown}". The names are: ${[...MODELS, ...PAPERS].join(", ")}.`);

const pool = openPool(threads);
for (const name of command.args.length > 0 ? command.args : MODELS) {
  const before = process.cpuUsage();
  if (PAPERS.includes(name)) await (await import(`./papers/${name}.js`)).report(pool, options);
  else if (!(await calibrate(name, pool, options))) process.exitCode = 1;
  const { user, system } = process.cpuUsage(before);
  console.error(`${name} took ${Math.round((user + system) / 1e6)} s of CPU.\n`);
}
await pool.close();
