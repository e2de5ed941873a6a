// The tasks a second that one coordinator sustains for 256 chains on 64 workers that only wait, and its memory.
// Usage: npm run bench:coordinator [-- SECONDS]
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { launch, MACHINE, newFolder, PHYLOWEAVE, path, startBroker } from "./processes.js";

const seconds = Number(process.argv[2] ?? 60);
const sampler = { seed: 1, runs: 16, temperatures: 16, iterations: 1e12 };
const cwd = newFolder();
writeFileSync(
  join(cwd, "analysis.json"),
  JSON.stringify({
    model: "gene-trees",
    data: path("inputs/seven-taxa-1.tre"),
    start: path("inputs/seven-taxa-1.true.enewick"),
    sampler,
  }),
);

const broker = await startBroker();
const workers = launch([process.execPath, path("stand-in-workers.js"), broker.url, 64, 0.25]);
await workers.says(/ready/);
const run = launch([...PHYLOWEAVE, "run", "analysis.json", "--out", "out", "--nats", broker.url, "--http-port", 0], {
  cwd,
});
const [, port] = await run.says(/"port":(\d+)/);

async function reading() {
  const text = await (await fetch(`http://127.0.0.1:${port}/metrics`)).text();
  const value = (name) => Number(new RegExp(`^${name}(?:\\{.*\\})? (\\S+)$`, "m").exec(text)[1]);
  const names = {
    tasks: "phyloweave_tasks_total",
    iteration: "phyloweave_iteration",
    cpu: "process_cpu_seconds_total",
    bytes: "process_resident_memory_bytes",
  };
  return {
    time: performance.now() / 1000,
    ...Object.fromEntries(Object.entries(names).map(([key, name]) => [key, value(name)])),
  };
}

await sleep(10_000);
const rows = [];
for (let before = await reading(); rows.length < 6; ) {
  await sleep((1000 * seconds) / 6);
  const now = await reading();
  const gain = (key) => now[key] - before[key];
  rows.push({
    "tasks/s": Math.round(gain("tasks") / gain("time")),
    "chain segments/s": Math.round((256 * gain("iteration")) / 50 / gain("time")),
    "coordinator's share of a core": +(gain("cpu") / gain("time")).toFixed(2),
    "its CPU a task, ms": +((1000 * gain("cpu")) / gain("tasks")).toFixed(3),
    "its memory, MB": Math.round(now.bytes / 2 ** 20),
  });
  before = now;
}
for (const part of [run, workers, broker]) await part.stop();
console.log(`${MACHINE}, shared with the broker and the workers`);
console.table(rows);
