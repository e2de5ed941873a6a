import { type Budget, bytesOf } from "./budget.ts";
import { type Clades, MEMBER } from "./clades.ts";
import { Distributor } from "./distribute.ts";
import { Forest, SLOT_BITS, SLOT_MASK } from "./forest.ts";
import type { Space } from "./space.ts";
import type { Step } from "./step.ts";

/**
 * A tree node: the lineages of two edges come together on one. The edges belong to one space, where they close a cycle,
 * or to two spaces with no species in common, whose probabilities multiply.
 */
export class MergeStep implements Step {
  readonly bytes: number;
  /** Three numbers a term: the forest above, and the forest below in each space. */
  private readonly terms: Int32Array;
  private readonly multiplicities: Float64Array;

  /** `slots` gives the slot above for each slot below, those of the first space and then those of the second. */
  constructor(
    clades: Clades,
    readonly space: Space,
    [first, second]: readonly [Space, Space?],
    readonly slots: readonly number[],
    budget: Budget,
  ) {
    const fits = clades.fits([...first.sets, ...(second?.sets ?? [])]);
    const choices = space.sets.map((_, above) =>
      slots.reduce((bits, slot, i) => (slot === above ? bits | (1 << i) : bits), 0),
    );
    const [left, right] = [new Forest(clades), new Forest(clades)];
    const boundary = first.sets.length;
    const terms: number[] = [];
    const multiplicities: number[] = [];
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
      terms.push(target, a, b);
      if (multiplicities.push(ways) % 1024 === 0) budget.allow(20 * multiplicities.length);
    });
    for (; target < space.forests.size; target++) distributor.distribute(space.forests, target);

    this.terms = new Int32Array(terms);
    this.multiplicities = new Float64Array(multiplicities);
    this.bytes = bytesOf(this.terms, this.multiplicities);
  }

  /** With one space below, `second` is the table [1]. */
  compute(out: Float64Array, first: Float64Array, second: Float64Array): number {
    const { terms, multiplicities } = this;
    for (let i = 0, k = 0; i < multiplicities.length; i++, k += 3) {
      out[terms[k]] += multiplicities[i] * first[terms[k + 1]] * second[terms[k + 2]];
    }
    return 0;
  }
}
