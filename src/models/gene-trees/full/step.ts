import { ROW } from "../coalescent.ts";
import { type Budget, resized } from "./budget.ts";
import type { Space } from "./space.ts";

/** Carries the probabilities of a space's forests over one node or edge of a network. */
export interface Step {
  /** The space of the result. */
  readonly space: Space;
  /** The size of the step's fixed tables. */
  readonly bytes: number;
  /** Adds the result into `out`, and returns the bytes of any further tables that it used. */
  compute(
    out: Float64Array,
    first: Float64Array,
    second: Float64Array,
    parameter: number,
    complement: number,
    budget: Budget,
  ): number;
}

export const ENTRY_BYTES = 12;

/** What the steps of one cache share. It outlives the cache, so that emptying that makes less garbage. */
export class Workspace {
  /** Room for a table indexed by two counts of lineages. */
  readonly factors = new Float64Array(ROW * ROW);
  /** The rows of all the edge steps, end to end. */
  targets: Int32Array = new Int32Array(1024);
  ways: Float64Array = new Float64Array(1024);
  entries = 0;
  /** Where each forest stands in the row that is being worked out. */
  positions: Int32Array = new Int32Array(0);

  /** Makes room for one more row in a space of `forests`. */
  reserve(forests: number): void {
    if (this.positions.length < forests) this.positions = new Int32Array(2 * forests);
    if (this.entries + forests <= this.targets.length) return;
    const capacity = Math.ceil(1.5 * (this.entries + forests));
    this.targets = resized(this.targets, capacity);
    this.ways = resized(this.ways, capacity);
  }
}
