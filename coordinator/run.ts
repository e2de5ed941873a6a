import { setMaxListeners } from "node:events";
import { basename, join } from "node:path";
import { type Logger, pino } from "pino";
import { InputError, quoted } from "../src/input-error.ts";
import { durationSeconds } from "../src/mcmc/settings.ts";
import { type MonitorOptions, monitor } from "../worker/monitor.ts";
import { threadCount } from "../worker/thread-count.ts";
import { conduct, finishedOutcome, type Outcome } from "./conduct.ts";
import type { Executor } from "./executor.ts";
import { LocalExecutor } from "./local-executor.ts";
import { coordinatorMetrics } from "./metrics.ts";
import { type Plan, planResume, planRun } from "./plan.ts";
import type { Progress } from "./progress.ts";

/** Where and how to sample. None of it changes a sample. */
export interface ExecutionOptions extends MonitorOptions {
  /** The URL of a NATS broker whose workers are to do the work. Credentials come from the environment. */
  nats?: string;
  /** Local threads; by default, as many as this process may use. */
  threads?: number;
  /** Overrides `sampler.maxTime`. */
  maxTime?: string | number;
  /** Seconds between checkpoints; by default they grow from 1 to 60. */
  checkpointSeconds?: number;
  /** Writes a checkpoint and stops. */
  signal?: AbortSignal;
  /** Silent by default. */
  logger?: Logger;
  onProgress?(progress: Progress): void;
}

export interface RunOptions extends ExecutionOptions {
  /** The output folder. */
  out: string;
  seed?: number;
  /** Overrides, each `key.path=value`. */
  set?: readonly string[];
}

export interface ResumeOptions extends ExecutionOptions {
  /** A new total length, burn-in included. */
  iterations?: number;
}

/** The end of one analysis among several: its failure does not end the others. */
export type Settled = Outcome | { status: "failed"; out: string; error: unknown };

/** Samples an analysis into `out`, or goes on with it there. Bad input rejects with an InputError. */
export async function run(file: string, options: RunOptions): Promise<Outcome> {
  return only(await runAll([file], options));
}

/** Samples several analyses at once, each in `out`/its base name (or one, in `out`). All are read before any starts. */
export async function runAll(files: readonly string[], options: RunOptions): Promise<Settled[]> {
  const began = performance.now();
  return execute(planAll(files, options.out, overridesOf(options)), options, began);
}

export const analysisName = (file: string) => basename(file).replace(/(?<=.)\.[^.]+(\.gz)?$/, "");

export function overridesOf({ set = [], seed }: Pick<RunOptions, "set" | "seed">): string[] {
  return [...set, ...(seed === undefined ? [] : [`sampler.seed=${seed}`])];
}

export function planAll(files: readonly string[], out: string, overrides: readonly string[]): Plan[] {
  const names = files.map(analysisName);
  const repeated = names.find((name, i) => names.findIndex((other) => other.toLowerCase() === name.toLowerCase()) < i);
  if (repeated)
    throw new InputError(`Two analysis files are named ${quoted(repeated)}, and would share a folder. Rename one.`);
  return files.map((file, i) => planRun(file, files.length > 1 ? join(out, names[i]) : out, overrides));
}

/** Goes on from a folder's checkpoint alone, or lengthens a finished run. */
export async function resume(out: string, options: ResumeOptions = {}): Promise<Outcome> {
  return only(await execute([planResume(out, options.iterations)], options, performance.now()));
}

function only([settled]: Settled[]): Outcome {
  if (settled.status === "failed") throw settled.error;
  return settled;
}

async function execute(plans: readonly Plan[], options: ExecutionOptions, began: number): Promise<Settled[]> {
  const {
    maxTime,
    checkpointSeconds,
    logger = pino({ enabled: false }),
    signal = new AbortController().signal,
  } = options;
  if (maxTime !== undefined && !(durationSeconds(maxTime) > 0))
    throw new InputError("maxTime must be a length of time such as 30m or 12h.");
  const done = plans.map((plan) => {
    const checkpoint = plan.checkpoint();
    return checkpoint.finished ? finishedOutcome(plan.out, checkpoint) : undefined;
  });
  if (done.every((outcome) => outcome !== undefined)) return done;

  setMaxListeners(0, signal);
  const latest = new Map<string, Progress>();
  const analyses = () => [...latest.values()];
  const onProgress = (progress: Progress) => {
    latest.set(progress.out, progress);
    options.onProgress?.(progress);
  };
  const executor = await executorFor(options, logger, analyses);
  let closeMonitor = () => {};
  try {
    closeMonitor = await monitor(options, () => executor.ready, coordinatorMetrics(executor, analyses), logger);
    return await Promise.all(
      plans.map(async (plan, i): Promise<Settled> => {
        const log = logger.child({ out: plan.out });
        try {
          return (
            done[i] ?? (await conduct(plan, { executor, log, signal, began, maxTime, checkpointSeconds, onProgress }))
          );
        } catch (error) {
          if (plans.length > 1) log.error(`This analysis has failed: ${(error as Error).message}`);
          return { status: "failed", out: plan.out, error };
        } finally {
          latest.delete(plan.out);
        }
      }),
    );
  } finally {
    closeMonitor();
    await executor.close();
  }
}

export async function executorFor(
  { nats, threads }: ExecutionOptions,
  log: Logger,
  analyses: () => Progress[],
): Promise<Executor> {
  if (nats === undefined) return new LocalExecutor(threadCount(threads));
  if (threads !== undefined)
    log.warn("With a broker the workers do the work, so the number of threads given here is not used.");
  // Loaded only now, to keep it out of every local command's start-up.
  const { NatsExecutor } = await import("./nats-executor.ts");
  return new NatsExecutor(nats, log, analyses);
}
