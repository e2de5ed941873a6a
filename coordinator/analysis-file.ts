import { dirname, isAbsolute, join, relative, resolve } from "node:path";
import { stringify } from "yaml";
import { inFile } from "../src/input-error.ts";
import { type Analysis, parseAnalysis } from "../src/models/analysis.ts";
import type { Checkpoint } from "./checkpoint.ts";
import { readText } from "./files.ts";

/** Reads an analysis file, and makes its paths usable from the working folder. */
export function loadAnalysis(file: string, overrides: readonly string[] = []): Analysis {
  const analysis = inFile(file, () => parseAnalysis(readText(file), overrides));
  const settings = analysis.family.mapPaths(analysis.settings, (path) =>
    isAbsolute(path) ? path : join(dirname(file), path),
  );
  return { ...analysis, settings };
}

/** The model's settings as they are to stand in a file in `folder`. */
export function settingsFrom(folder: string, { family, settings }: Analysis): Record<string, unknown> {
  return family.mapPaths(settings, (path) => relative(resolve(folder), resolve(path))) as Record<string, unknown>;
}

/** analysis.yaml. An open-ended run keeps `auto`, so that running this file repeats it. */
export function analysisText({ model, settings, sampler, schedule }: Checkpoint): string {
  const { target: iterations, burnIn, sampleEvery } = schedule;
  const resolved = schedule.open ? sampler : { ...sampler, iterations, burnIn, sampleEvery };
  return stringify({ model, ...settings, sampler: resolved });
}
