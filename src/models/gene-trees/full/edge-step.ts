import { fillSequenceProbabilities, ROW } from "../coalescent.ts";
import { type Budget, bytesOf, resized } from "./budget.ts";
import type { Clades } from "./clades.ts";
import { Forest } from "./forest.ts";
import { lineageCounts, type Space } from "./space.ts";
import { Step, type Workspace } from "./step.ts";
import { uncoalesce } from "./uncoalesce.ts";

const ENTRY_BYTES = 12;

/**
 * Coalescence along the edge in one slot. A forest with n lineages there becomes one with m with probability
 * (the sequences of coalescences that lead from one to the other) × (the probability of one such sequence).
 *
 * The first factor is the same for all networks, and is kept in rows: forest f leads to `targets[k]` by `ways[k]`
 * sequences, for k from `rowStarts[f]` to `rowEnds[f]`. A row is worked out when a network first gives f a probability.
 */
export class EdgeStep extends Step {
  readonly bytes: number;
  /** The most lineages that the edge can hold. */
  readonly most: number;
  private readonly lineages: Uint8Array;
  /** Single coalescences: forest f leads to `next[k]` by `pairs[k]`, for k from `nextStarts[f]` to `nextStarts[f + 1]`. */
  private readonly nextStarts: Int32Array;
  private readonly next: Int32Array;
  private readonly pairs: Uint16Array;
  private readonly rowStarts: Int32Array;
  private readonly rowEnds: Int32Array;
  /** Where a forest stands in the row that is being worked out. */
  private readonly positions: Int32Array;
  private targets: Int32Array = new Int32Array(0);
  private ways: Float64Array = new Float64Array(0);
  private entries = 0;

  /** `endless` is for the stem, on which every forest ends as one lineage. */
  constructor(
    clades: Clades,
    space: Space,
    slot: number,
    private readonly endless: boolean,
    workspace: Workspace,
    budget: Budget,
  ) {
    super(space, workspace);
    const { forests } = space;
    this.lineages = lineageCounts(clades, forests, slot);
    this.most = this.lineages.reduce((most, count) => Math.max(most, count), 0);

    const links: number[] = [];
    const nextStarts = new Int32Array(forests.size + 1);
    const earlier = new Forest(clades);
    let later = 0;
    const link = (pairs: number) => {
      const source = forests.find(earlier);
      if (source < 0) return;
      links.push(source, later, pairs);
      nextStarts[source]++;
    };
    for (; later < forests.size; later++) {
      uncoalesce(clades, forests, later, slot, earlier, link);
      if (later % 1024 === 0) budget.allow(2 * links.length);
    }
    for (let index = 1; index <= forests.size; index++) nextStarts[index] += nextStarts[index - 1];
    this.next = new Int32Array(links.length / 3);
    this.pairs = new Uint16Array(links.length / 3);
    for (let i = 0; i < links.length; i += 3) {
      const k = --nextStarts[links[i]];
      this.next[k] = links[i + 1];
      this.pairs[k] = links[i + 2];
    }
    this.nextStarts = nextStarts;
    this.rowStarts = new Int32Array(forests.size).fill(-1);
    this.rowEnds = new Int32Array(forests.size);
    this.positions = new Int32Array(forests.size);
    this.bytes = bytesOf(
      this.lineages,
      nextStarts,
      this.next,
      this.pairs,
      this.rowStarts,
      this.rowEnds,
      this.positions,
    );
  }

  protected compute(
    out: Float64Array,
    below: Float64Array,
    _: unknown,
    length: number,
    __: number,
    budget: Budget,
  ): number {
    const { lineages, rowStarts, rowEnds } = this;
    const { factors } = this.workspace;
    fillSequenceProbabilities(factors, this.most, length);
    let used = 0;
    for (let source = 0; source < below.length; source++) {
      const value = below[source];
      if (value === 0) continue;
      if (rowStarts[source] < 0) {
        budget.allow(used * ENTRY_BYTES);
        this.addRow(source);
      }
      const { targets, ways } = this;
      const row = lineages[source] * ROW;
      const end = rowEnds[source];
      for (let k = rowStarts[source]; k < end; k++) {
        const target = targets[k];
        out[target] += value * ways[k] * factors[row + lineages[target]];
      }
      used += end - rowStarts[source];
    }
    return used * ENTRY_BYTES;
  }

  /** A breadth-first walk from `source`. Each coalescence removes one lineage, so a count is whole before it is used. */
  private addRow(source: number): void {
    const { nextStarts, next, pairs, positions, lineages } = this;
    const start = this.entries;
    this.append(source, 1);
    for (let i = start; i < this.entries; i++) {
      const forest = this.targets[i];
      for (let k = nextStarts[forest]; k < nextStarts[forest + 1]; k++) {
        const position = positions[next[k]];
        const ways = this.ways[i] * pairs[k];
        if (position >= start && position < this.entries && this.targets[position] === next[k])
          this.ways[position] += ways;
        else this.append(next[k], ways);
      }
    }
    if (this.endless) {
      const end = this.entries;
      this.entries = start;
      for (let i = start; i < end; i++) if (lineages[this.targets[i]] === 1) this.append(this.targets[i], this.ways[i]);
    }
    this.rowStarts[source] = start;
    this.rowEnds[source] = this.entries;
  }

  private append(target: number, ways: number): void {
    if (this.entries === this.targets.length) {
      const capacity = Math.ceil(1.5 * this.entries) + this.lineages.length;
      this.workspace.bytes += (capacity - this.entries) * ENTRY_BYTES;
      this.targets = resized(this.targets, capacity);
      this.ways = resized(this.ways, capacity);
    }
    this.positions[target] = this.entries;
    this.targets[this.entries] = target;
    this.ways[this.entries++] = ways;
  }
}
