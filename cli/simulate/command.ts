import type { Command } from "commander";
import { addSimulateGeneTrees } from "./gene-trees.ts";

export function addSimulate(program: Command): void {
  const simulate = program.command("simulate").description("data from a known network");
  addSimulateGeneTrees(simulate);
}
