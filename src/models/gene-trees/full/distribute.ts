import { type Clades, MEMBER, PIECE } from "./clades.ts";
import { Forest, type ForestSet, SLOT_BITS, SLOT_MASK } from "./forest.ts";

/** Lists the ways to put a forest's lineages onto new slots. */
export class Distributor {
  /** The current way, while `visit` runs. It must be left as it is. */
  readonly placed: Forest;
  private tokens: Int32Array = new Int32Array(0);
  private end = 0;

  /**
   * A lineage on old slot s may go to the new slots whose bits are set in both `choices[s]` and its `fits`. `visit` is
   * told how many placements of the labelled lineages the current way stands for.
   */
  constructor(
    private readonly clades: Clades,
    private readonly fits: Int32Array,
    private readonly choices: readonly number[],
    private readonly visit: (ways: number) => void,
  ) {
    this.placed = new Forest(clades);
  }

  distribute({ tokens, starts }: ForestSet, index: number): void {
    this.tokens = tokens;
    this.end = starts[index + 1];
    for (let i = starts[index]; i < this.end; i++) if (this.options(tokens[i]) === 0) return;
    this.placed.length = 0;
    this.place(starts[index], 0, 0, 1);
  }

  private options(token: number): number {
    const clade = token >> SLOT_BITS;
    const fits = this.fits[clade];
    // A member goes to no slot, but it keeps one bit, so that a visitor can tell where its lineage could be.
    return this.clades.kinds[clade] === MEMBER ? fits & -fits : fits & this.choices[token & SLOT_MASK];
  }

  /**
   * Equal tokens take slots in rising order, so each multiset comes once and `ways` grows into its multinomial
   * coefficient. `run` and `repeat` count the tokens before this one that equal it, and those of them on the last slot.
   * The pieces of a group are already summed over who is who, and get no coefficient.
   */
  private place(i: number, run: number, repeat: number, ways: number): void {
    const { tokens, placed } = this;
    if (i === this.end) {
      this.visit(ways);
      return;
    }
    const clade = tokens[i] >> SLOT_BITS;
    const previous = run > 0 ? placed.tokens[placed.length - 1] & SLOT_MASK : 0;
    const continues = i + 1 < this.end && tokens[i + 1] === tokens[i];
    for (let options = this.options(tokens[i]) & (-1 << previous); options !== 0; options &= options - 1) {
      const slot = 31 - Math.clz32(options & -options);
      const onSlot = run > 0 && slot === previous ? repeat + 1 : 1;
      const grown = this.clades.kinds[clade] >= PIECE ? ways : (ways * (run + 1)) / onSlot;
      placed.push(clade, slot);
      this.place(i + 1, continues ? run + 1 : 0, onSlot, grown);
      placed.length--;
    }
  }
}
