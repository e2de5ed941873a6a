import { type Estimate, estimateCost } from "../src/estimate/cost.ts";
import { durationSeconds } from "../src/mcmc/settings.ts";
import { threadCount } from "../worker/thread-count.ts";
import { runPilot } from "./pilot.ts";
import { prepareAnalysis } from "./plan.ts";

export interface CheckOptions {
  /** Overrides, each `key.path=value`. */
  set?: readonly string[];
  /** The threads that the run would have; by default, as many as this process may use. */
  threads?: number;
}

export interface Checked {
  readonly model: string;
  /** What was read, in a few words. */
  readonly description: string;
  /** The species or sequences, as the output will name them. */
  readonly taxa: string[];
  readonly warnings: string[];
  readonly estimate: Estimate;
}

const PILOT_SECONDS = 5;

/** Reads an analysis as a run would, and estimates its cost from a pilot. It writes nothing. */
export function check(file: string, options: CheckOptions = {}, pilotSeconds = PILOT_SECONDS): Checked {
  const threads = threadCount(options.threads);
  const before = process.cpuUsage();
  const { analysis, prepared } = prepareAnalysis(file, options.set ?? []);
  const { user, system } = process.cpuUsage(before);
  const { family, sampler } = analysis;
  const processBytes = process.memoryUsage.rss();
  const model = family.create(prepared.problem);
  const pilot = runPilot(model, sampler, pilotSeconds);
  const measures = { ...pilot, readingSeconds: (user + system) / 1e6, processBytes, cacheBytes: model.footprint() };
  const estimate = estimateCost(sampler, model, threads, measures);

  const warnings = [...prepared.warnings];
  if (sampler.maxTime !== undefined && estimate.seconds > durationSeconds(sampler.maxTime))
    warnings.push(`The run is likely to stop at maxTime (${sampler.maxTime}). The same command then goes on with it.`);
  const { taxa } = prepared.problem as { taxa: string[] };
  return { model: analysis.model, description: prepared.description, taxa, warnings, estimate };
}
