import type { Highs } from "highs";
import type { Solver } from "../src/transfers/union/integer-program.ts";

/** A limit on branch-and-bound nodes, unlike one on time, gives the same answer on every machine. */
const MOST_NODES = 200;

let solver: Promise<Solver> | undefined;

/** HiGHS, which is loaded when it is first needed. */
export function integerSolver(): Promise<Solver> {
  solver ??= load();
  return solver;
}

async function load(): Promise<Solver> {
  // The package's types describe its CommonJS build, and so put the loader one level too deep.
  const loadHighs = (await import("highs")).default as unknown as () => Promise<Highs>;
  const highs = await loadHighs();
  return (program) => {
    const result = highs.solve(program, { output_flag: false, mip_max_nodes: MOST_NODES });
    if (result.Status === "Infeasible" || !Number.isFinite(result.ObjectiveValue)) return null;
    return { valueOf: (variable) => result.Columns[variable].Primal, optimal: result.Status === "Optimal" };
  };
}
