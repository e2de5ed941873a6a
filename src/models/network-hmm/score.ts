import { readSequences } from "../alignments/read-sequences.ts";
import { scoreTrees } from "../alignments/score.ts";
import { treesToScore } from "../alignments/trees/to-score.ts";
import type { ReadText } from "../family.ts";
import type { Settings } from "./settings.ts";

export function score(
  settings: Settings,
  read: ReadText,
  network?: string,
): { logLikelihood: number; warnings: string[] } {
  const given = treesToScore(settings, read, network);
  const { logLikelihood, warnings } = scoreTrees(settings, readSequences(settings, read, 2, given), {
    trees: given.trees,
    rates: [1],
  });
  return { logLikelihood, warnings: [...given.warnings, ...warnings] };
}
