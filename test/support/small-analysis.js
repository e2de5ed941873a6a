import { join } from "node:path";
import { expect } from "vitest";
import { runFiles, scratch, start } from "./command.js";

export const TREES = Object.entries({
  "((A,D),(B,C));": 2,
  "(((A,B),C),D);": 19,
  "(((B,C),A),D);": 12,
  "(((A,C),B),D);": 2,
  "((A,B),C,D);": 1,
  "((B,C),D);": 1,
})
  .map(([tree, count]) => `${tree}\n`.repeat(count))
  .join("");

/** A folder with analysis.json: a tempered, tuned run of a hundred tasks or more. */
export function smallAnalysis(sampler = {}, files = {}) {
  const analysis = {
    model: "gene-trees",
    data: "trees.tre",
    prior: { maxReticulations: 1 },
    sampler: { seed: 11, iterations: 2500, temperatures: 3, ...sampler },
  };
  return scratch({ "analysis.json": analysis, "trees.tre": TREES, ...files });
}

/** Starts the small analysis in `cwd`, into out/. On a broker, frequent checkpoints keep its tasks short and many. */
export function startRun(cwd, flags = [], env = {}) {
  const often = flags.includes("--nats") ? ["--checkpoint-every", 0.02] : [];
  return start(["run", "analysis.json", "--out", "out", ...often, ...flags], {
    cwd,
    env,
    brief: true,
  });
}

const known = new Map();

/** The run-K files that one local thread gives, undisturbed. */
export async function localBytes(sampler = {}) {
  const key = JSON.stringify(sampler);
  if (!known.has(key)) {
    const cwd = smallAnalysis(sampler);
    const { code, stderr } = await start(["run", "analysis.json", "--out", "out", "--threads", 1], { cwd, brief: true })
      .exited;
    expect(code, stderr).toBe(0);
    known.set(key, runFiles(join(cwd, "out")));
  }
  return known.get(key);
}

/** Waits for a run to end, and holds its files to the local ones. */
export async function expectLocalBytes(run, cwd, sampler) {
  const { code, stderr } = await run.exited;
  expect(code, stderr).toBe(0);
  expect(runFiles(join(cwd, "out"))).toEqual(await localBytes(sampler));
  return stderr;
}
