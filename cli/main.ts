#!/usr/bin/env node
import { Command } from "commander";
import { VERSION } from "../worker/version.ts";
import { reportFailure } from "./exit.ts";
import { warn } from "./print.ts";

const COMMANDS = new Map<string, () => Promise<(program: Command) => void>>([
  ["init", async () => (await import("./init.ts")).addInit],
  ["check", async () => (await import("./check.ts")).addCheck],
  ["run", async () => (await import("./run.ts")).addRun],
  ["resume", async () => (await import("./resume.ts")).addResume],
  ["worker", async () => (await import("./worker.ts")).addWorker],
  ["submit", async () => (await import("./submit/command.ts")).addSubmit],
  ["status", async () => (await import("./status.ts")).addStatus],
  ["score", async () => (await import("./score.ts")).addScore],
  ["summarize", async () => (await import("./summarize.ts")).addSummarize],
  ["diagnose", async () => (await import("./diagnose.ts")).addDiagnose],
  ["compare", async () => (await import("./compare.ts")).addCompare],
  ["simulate", async () => (await import("./simulate/command.ts")).addSimulate],
  ["scan", async () => (await import("./scan.ts")).addScan],
  ["anneal", async () => (await import("./anneal.ts")).addAnneal],
  ["schema", async () => (await import("./schema.ts")).addSchema],
  ["transfers", async () => (await import("./transfers.ts")).addTransfers],
  ["reconcile", async () => (await import("./reconcile.ts")).addReconcile],
]);

// A reader such as `head` may close the pipe early, which is no fault.
process.stdout.on("error", (error: NodeJS.ErrnoException) =>
  process.exit(error.code === "EPIPE" ? 0 : reportFailure(error)),
);

process.removeAllListeners("warning").on("warning", ({ message }) => warn(message));

const program = new Command("phyloweave")
  .description("Bayesian inference of phylogenetic networks")
  .version(VERSION)
  .exitOverride();

// Loading every command would double the start-up of the small ones, so all are loaded only for help or a mistake.
const asked = COMMANDS.get(process.argv[2]);
for (const add of await Promise.all((asked ? [asked] : [...COMMANDS.values()]).map((load) => load()))) add(program);

try {
  await program.parseAsync();
} catch (error) {
  process.exitCode = reportFailure(error);
}
// The NATS client leaves the socket of an attempt that timed out open, which would keep the process for minutes.
process.stderr.write("", () => process.stdout.write("", () => process.exit()));
