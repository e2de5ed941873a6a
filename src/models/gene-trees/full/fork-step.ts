import { ROW } from "../coalescent.ts";
import { bytesOf } from "./budget.ts";
import { type Clades, PIECE } from "./clades.ts";
import { Forest, SLOT_BITS, SLOT_MASK } from "./forest.ts";
import { lineageCounts, type Space } from "./space.ts";
import type { Step, Workspace } from "./step.ts";

/** A reticulation: each lineage of one edge takes one of two edges, with their inheritance probabilities. */
export class ForkStep implements Step {
  readonly bytes: number;
  /** For each forest above: the one below that it comes from, in how many ways, and its lineages on the two edges. */
  private readonly sources: Int32Array;
  private readonly multiplicities: Float64Array;
  private readonly lefts: Uint8Array;
  private readonly rights: Uint8Array;
  private readonly most: number;

  /** Slot `slot` of `below` becomes slots `slot` and `slot` + 1 of `space`. */
  constructor(
    clades: Clades,
    readonly space: Space,
    below: Space,
    slot: number,
    private readonly workspace: Workspace,
  ) {
    const { tokens, starts, size } = space.forests;
    this.sources = new Int32Array(size);
    this.multiplicities = new Float64Array(size);
    this.lefts = lineageCounts(clades, space.forests, slot);
    this.rights = lineageCounts(clades, space.forests, slot + 1);
    this.most = this.lefts.reduce((most, count) => Math.max(most, count), 0);

    const forest = new Forest(clades);
    for (let target = 0; target < size; target++) {
      // A group does not say which of its pieces went where, so it stands for a binomial number of choices.
      let ways = 1;
      let pieces = 0;
      let toRight = 0;
      forest.length = 0;
      for (let i = starts[target]; i < starts[target + 1]; i++) {
        const clade = tokens[i] >> SLOT_BITS;
        const above = tokens[i] & SLOT_MASK;
        forest.push(clade, above > slot ? above - 1 : above);
        if (clades.kinds[clade] !== PIECE) pieces = toRight = 0;
        else if (above === slot) pieces++;
        else if (above === slot + 1) ways = (ways * ++pieces) / ++toRight;
      }
      const source = below.forests.find(forest);
      this.sources[target] = Math.max(0, source);
      this.multiplicities[target] = source < 0 ? 0 : ways;
    }
    this.bytes = bytesOf(this.sources, this.multiplicities, this.lefts, this.rights);
  }

  compute(out: Float64Array, below: Float64Array, _: unknown, left: number, right: number): number {
    const { sources, multiplicities, lefts, rights } = this;
    const powers = this.workspace.factors;
    powers[0] = powers[ROW] = 1;
    for (let count = 1; count <= this.most; count++) {
      powers[count] = powers[count - 1] * left;
      powers[ROW + count] = powers[ROW + count - 1] * right;
    }
    for (let target = 0; target < sources.length; target++) {
      out[target] =
        below[sources[target]] * multiplicities[target] * powers[lefts[target]] * powers[ROW + rights[target]];
    }
    return 0;
  }
}
