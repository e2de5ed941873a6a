import { type Parameter, summarizeParameter } from "./parameter.ts";
import { type Disagreement, largestDisagreement, type Trace } from "./trace.ts";

export const MAX_RHAT = 1.01;
export const MIN_ESS = 400;
export const MIN_TAIL_ESS = 200;
export const MAX_DISAGREEMENT = 0.1;
/** Past these, the runs are far apart. */
export const FAR_RHAT = 1.1;
export const FAR_DISAGREEMENT = 3 * MAX_DISAGREEMENT;
const FEWEST_IN_A_RUN = 20;

export interface Convergence {
  parameters: Record<string, Parameter>;
  disagreement: Disagreement;
  /** Each criterion that the samples miss, in words. The need for a second run is not among them. */
  failures: string[];
  converged: boolean;
  /** Whether the runs are so far apart that they have probably not left their starts. */
  farOff: boolean;
  /** About how many times longer the runs must be, judging by the effective sample sizes. */
  shortfall: number;
}

/** Judges the runs by the criteria of Vehtari et al. (2021) on every column but the first, and by their features. */
export function assessConvergence(columns: readonly string[], traces: readonly Trace[]): Convergence {
  const entries = columns
    .slice(1)
    .map((name, i) => [name, summarizeParameter(traces.map((trace) => trace.columns[i + 1] ?? []))] as const);
  const disagreement = largestDisagreement(traces);
  const failures: string[] = [];
  const check = (fails: (parameter: Parameter) => boolean, say: (parameter: Parameter) => string, rule: string) => {
    const failing = entries.filter(([, parameter]) => fails(parameter));
    if (failing.length > 0)
      failures.push(`${rule}: ${failing.map(([name, parameter]) => `${name} has ${say(parameter)}`).join(", ")}.`);
  };
  check(
    ({ rhat }) => (rhat ?? 1) >= MAX_RHAT,
    ({ rhat }) => (rhat ?? 1).toFixed(3),
    `R-hat must be below ${MAX_RHAT}`,
  );
  check(
    ({ ess }) => (ess ?? Infinity) < MIN_ESS,
    ({ ess }) => `${Math.floor(ess ?? 0)}`,
    `Bulk ESS must reach ${MIN_ESS}`,
  );
  check(
    ({ essTail }) => (essTail ?? Infinity) < MIN_TAIL_ESS,
    ({ essTail }) => `${Math.floor(essTail ?? 0)}`,
    `Tail ESS must reach ${MIN_TAIL_ESS}`,
  );
  if (disagreement.difference > MAX_DISAGREEMENT) {
    failures.push(
      `The runs must agree within ${MAX_DISAGREEMENT} on every frequency: they differ by ${disagreement.difference.toFixed(2)} on ${disagreement.feature}.`,
    );
  }
  // A constant column is no failure, but among a few samples any column can look constant.
  const samples = traces.reduce((sum, trace) => sum + trace.length, 0);
  if ((samples < MIN_ESS && failures.length === 0) || traces.some((trace) => trace.length < FEWEST_IN_A_RUN)) {
    failures.push("There are too few samples to judge.");
  }

  const needs = entries.flatMap(([, { ess, essTail }]) => [
    MIN_ESS / (ess ?? Infinity),
    MIN_TAIL_ESS / (essTail ?? Infinity),
  ]);
  return {
    parameters: Object.fromEntries(entries),
    disagreement,
    failures,
    converged: failures.length === 0 && traces.length > 1,
    farOff: disagreement.difference > FAR_DISAGREEMENT || entries.some(([, { rhat }]) => (rhat ?? 1) > FAR_RHAT),
    shortfall: Math.max(1, ...needs),
  };
}
