// Time from nothing to convergence, with default settings on 2 threads.
// Usage: npm run bench:convergence [-- SEEDS [GENE-TREE FILE...]]
import { existsSync, readFileSync } from "node:fs";
import { basename, resolve } from "node:path";
import { readNetwork } from "../dist/index.js";
import { compareNetworks } from "../dist/src/phylo/distances.js";
import { MACHINE, path, sample } from "./processes.js";

const [seeds = 3, ...files] = process.argv.slice(2);
const rows = [];
for (const data of files.length > 0 ? files.map((file) => resolve(file)) : [path("inputs/seven-taxa-1.tre")]) {
  const truth = data.replace(/\.\w+$/, ".true.enewick");
  for (let seed = 1; seed <= seeds; seed++) {
    const { seconds, megabytes, summary } = await sample({ model: "gene-trees", data }, [
      "--threads",
      2,
      "--seed",
      seed,
    ]);
    const [best] = summary.topologies;
    rows.push({
      data: basename(data),
      seed,
      seconds: Math.round(seconds),
      converged: summary.converged,
      iterations: summary.iterations,
      "P(best)": Number(best.probability.toFixed(2)),
      "best is true": existsSync(truth)
        ? compareNetworks(readNetwork(best.network), readNetwork(readFileSync(truth, "utf8"))).isomorphic
        : null,
      "peak MB": Math.round(megabytes),
    });
  }
}
console.log(MACHINE);
console.table(rows);
