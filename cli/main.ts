#!/usr/bin/env node
import { Command } from "commander";
import { VERSION } from "../worker/version.ts";
import { addAnneal } from "./anneal.ts";
import { addCompare } from "./compare.ts";
import { addDiagnose } from "./diagnose.ts";
import { reportFailure } from "./exit.ts";
import { addResume } from "./resume.ts";
import { addRun } from "./run.ts";
import { addScan } from "./scan.ts";
import { addScore } from "./score.ts";
import { addSimulate } from "./simulate/command.ts";
import { addStatus } from "./status.ts";
import { addSubmit } from "./submit/command.ts";
import { addSummarize } from "./summarize.ts";
import { addWorker } from "./worker.ts";

// A reader such as `head` may close the pipe early, which is no fault.
process.stdout.on("error", (error: NodeJS.ErrnoException) =>
  process.exit(error.code === "EPIPE" ? 0 : reportFailure(error)),
);

const program = new Command("phyloweave")
  .description("Bayesian inference of phylogenetic networks")
  .version(VERSION)
  .exitOverride();
for (const add of [
  addRun,
  addResume,
  addWorker,
  addSubmit,
  addStatus,
  addScore,
  addSummarize,
  addDiagnose,
  addCompare,
  addSimulate,
  addScan,
  addAnneal,
])
  add(program);

try {
  await program.parseAsync();
} catch (error) {
  process.exitCode = reportFailure(error);
}
// The NATS client leaves the socket of an attempt that timed out open, which would keep the process for minutes.
process.stderr.write("", () => process.stdout.write("", () => process.exit()));
