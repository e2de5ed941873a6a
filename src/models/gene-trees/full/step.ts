import type { Space } from "./space.ts";
import type { Terms } from "./terms.ts";

/** Carries the probabilities of a space's forests over one node or edge of a network. */
export interface Step {
  /** The space of the result. */
  readonly space: Space;
  /** How many numbers the result has. */
  readonly size: number;
  readonly terms: Terms;
  /** The bytes that the step holds outside the workspace. */
  readonly bytes: number;
  /** Sets the factors that the terms read, from an edge's length or a reticulation's two inheritance values. */
  fillFactors(factors: Float64Array, parameter: number, complement: number): void;
}

/** What the engine's objects around one step take, roughly. */
export const STEP_BYTES = 300;
