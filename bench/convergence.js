// Time from nothing to convergence, with default settings on 2 threads. The runs stay in a folder, for verdicts.js.
// Usage: npm run bench:convergence -- [--seeds N] [--out DIR] [GENE-TREE FILE...]
import { existsSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join, parse, resolve } from "node:path";
import { parseArgs } from "node:util";
import { score } from "../dist/index.js";
import { MACHINE, path, runIn } from "./processes.js";

const { values, positionals } = parseArgs({
  options: { seeds: { type: "string", default: "10" }, out: { type: "string", default: "out/convergence" } },
  allowPositionals: true,
});
const files = positionals.length > 0 ? positionals : [1, 2, 3].map((k) => path(`inputs/seven-taxa-${k}.tre`));

console.log(MACHINE);
for (const data of files.map((file) => resolve(file))) {
  const folder = resolve(values.out, parse(data).name);
  mkdirSync(folder, { recursive: true });
  const analysis = join(folder, "analysis.json");
  writeFileSync(analysis, JSON.stringify({ model: "gene-trees", data }));
  const fitOf = async (network) => (await score(analysis, { network })).logLikelihood;
  const truth = data.replace(/\.\w+$/, ".true.enewick");
  const trueFit = existsSync(truth) ? await fitOf(truth) : null;
  const overTruth = (fit) => +(fit - trueFit).toFixed(1);

  const rows = {};
  for (let seed = 1; seed <= Number(values.seeds); seed++) {
    const out = join(folder, `seed-${seed}`);
    rmSync(out, { recursive: true, force: true });
    const { seconds, cpuSeconds, megabytes, summary } = await runIn(analysis, out, ["--threads", 2, "--seed", seed]);
    const [best] = summary.topologies;
    rows[seed] = {
      seconds: Math.round(seconds),
      "CPU s": Math.round(cpuSeconds),
      converged: summary.converged,
      iterations: summary.iterations,
      "P(best)": +best.probability.toFixed(2),
      ...(trueFit !== null && {
        "its fit − the truth's": overTruth(await fitOf(best.network)),
        "the samples' mean fit − the truth's": overTruth(summary.parameters.logLikelihood.mean),
      }),
      "peak MB": Math.round(megabytes),
    };
    console.error(`${parse(data).name}, seed ${seed}: ${JSON.stringify(rows[seed])}`);
  }
  console.log(parse(data).base);
  console.table(rows);
}
