import { inFile } from "../src/input-error.ts";
import { loadAnalysis } from "./analysis-file.ts";
import { readText } from "./files.ts";

export interface ScoreOptions {
  /** A path, or Rich Newick text. By default, the analysis's `start`. */
  network?: string;
  /** Overrides, each `key.path=value`. */
  set?: readonly string[];
  onWarning?(message: string): void;
}

/** The log-likelihood of one network, for the data and the model of an analysis file. */
export async function score(file: string, options: ScoreOptions = {}): Promise<{ logLikelihood: number }> {
  const { family, settings } = loadAnalysis(file, options.set);
  const { logLikelihood, warnings } = inFile(file, () => family.score(settings, readText, options.network));
  for (const warning of warnings) options.onWarning?.(warning);
  return { logLikelihood };
}
