// What NATS costs, and what a second worker gains, on seven-taxa-1 with default settings. All four do the same work.
import { launch, MACHINE, PHYLOWEAVE, path, sample, startBroker } from "./processes.js";

const analysis = { model: "gene-trees", data: path("inputs/seven-taxa-1.tre"), sampler: { seed: 1 } };

async function onWorkers(count) {
  const broker = await startBroker();
  const workers = Array.from({ length: count }, () =>
    launch([...PHYLOWEAVE, "worker", "--nats", broker.url, "--threads", 1]),
  );
  await Promise.all(workers.map((worker) => worker.says(/serving tasks/)));
  const { seconds } = await sample(analysis, ["--nats", broker.url]);
  await Promise.all(workers.map((worker) => worker.stop()));
  await broker.stop();
  return seconds;
}

const rows = {};
for (const count of [1, 2]) {
  const { seconds: local } = await sample(analysis, ["--threads", count]);
  const remote = await onWorkers(count);
  rows[count] = {
    "local threads, s": +local.toFixed(1),
    "one-thread workers, s": +remote.toFixed(1),
    "cost of NATS, %": +(100 * (remote / local - 1)).toFixed(1),
  };
}
console.log(MACHINE);
console.table(rows);
console.log(
  `Two workers are ${(rows[1]["one-thread workers, s"] / rows[2]["one-thread workers, s"]).toFixed(2)} times as fast as one.`,
);
