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
  const { modelStatus, solutionStatus } = highs.constants;
  // The one-call API keeps back the best solution when it meets a limit.
  return (data, variables) =>
    highs.withModel({ format: "lp", data }, (model) => {
      model.options.set({ output_flag: false, mip_max_nodes: MOST_NODES });
      const status = model.run().modelStatus;
      const isFeasible = model.info.get("primal_solution_status") === solutionStatus.feasible;
      const values = isFeasible ? model.getSolution().colValue : null;
      return {
        values: values && new Map(variables.map((name) => [name, values[model.getColByName(name)]])),
        isProven: status === modelStatus.optimal || status === modelStatus.infeasible,
        iterations: Math.max(0, Number(model.info.get("simplex_iteration_count"))),
      };
    });
}
