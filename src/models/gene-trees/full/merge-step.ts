import { type Budget, bytesOf } from "./budget.ts";
import { type Clades, MEMBER } from "./clades.ts";
import { Distributor } from "./distribute.ts";
import { Forest, SLOT_BITS, SLOT_MASK } from "./forest.ts";
import type { Space } from "./space.ts";
import { STEP_BYTES, type Step } from "./step.ts";
import { type Terms, TermWriter } from "./terms.ts";
import type { Workspace } from "./workspace.ts";

/**
 * A tree node: the lineages of two edges come together on one. The edges belong to one space, where they close a cycle,
 * or to two spaces with no species in common, whose probabilities multiply.
 */
export class MergeStep implements Step {
  readonly size: number;
  readonly terms: Terms;
  readonly bytes: number;
  /** The forest of each entry of the result. Few of the space's can stand at the node, before any lineages have met. */
  readonly targets: Int32Array;

  /** `slots` gives the slot above for each slot below, those of the first space and then those of the second. */
  constructor(
    clades: Clades,
    readonly space: Space,
    [first, second]: readonly [Space, Space?],
    readonly slots: readonly number[],
    workspace: Workspace,
    budget: Budget,
  ) {
    const fits = clades.fits([...first.sets, ...(second?.sets ?? [])]);
    const choices = space.sets.map((_, above) =>
      slots.reduce((bits, slot, i) => (slot === above ? bits | (1 << i) : bits), 0),
    );
    const [left, right] = [new Forest(clades), new Forest(clades)];
    const boundary = first.sets.length;
    const largest = Math.max(space.forests.size, first.forests.size, second?.forests.size ?? 0);
    const writer = new TermWriter(workspace, second ? 2 : 1, largest, budget);
    const targets: number[] = [];
    let target = 0;

    const distributor = new Distributor(clades, fits, choices, (ways) => {
      const { tokens, length } = distributor.placed;
      left.length = right.length = 0;
      for (let i = 0; i < length; i++) {
        const clade = tokens[i] >> SLOT_BITS;
        const slot = tokens[i] & SLOT_MASK;
        const isRight = clades.kinds[clade] === MEMBER ? fits[clade] >> boundary !== 0 : slot >= boundary;
        if (isRight) right.push(clade, slot - boundary);
        else left.push(clade, slot);
      }
      const a = first.forests.find(left);
      const b = second ? second.forests.find(right) : 0;
      if (a < 0 || b < 0) return;
      if (targets.at(-1) !== target) targets.push(target);
      writer.add(0, ways, targets.length - 1, a, b);
    });
    for (; target < space.forests.size; target++) distributor.distribute(space.forests, target);

    this.terms = writer.finish();
    this.targets = new Int32Array(targets);
    this.size = targets.length;
    this.bytes = STEP_BYTES + bytesOf(this.targets);
  }

  fillFactors(factors: Float64Array): void {
    factors[0] = 1;
  }
}
