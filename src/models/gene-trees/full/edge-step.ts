import { fillSequenceProbabilities, ROW } from "../coalescent.ts";
import { type Budget, bytesOf } from "./budget.ts";
import type { Clades } from "./clades.ts";
import { Forest } from "./forest.ts";
import { lineageCounts, type Space } from "./space.ts";
import { ENTRY_BYTES, type Step, type Workspace } from "./step.ts";
import { uncoalesce } from "./uncoalesce.ts";

/** A target is packed with its number of lineages: forest << COUNT_BITS | lineages. */
const COUNT_BITS = 7;
const COUNT_MASK = (1 << COUNT_BITS) - 1;

/**
 * Coalescence along the edge in one slot. A forest with n lineages there becomes one with m with probability
 * (the sequences of coalescences that lead from one to the other) × (the probability of one such sequence).
 *
 * The first factor is the same for all networks, and is kept in the workspace's rows: forest f leads to `targets[k]` by `ways[k]`
 * sequences, for k from `rowStarts[f]` to `rowEnds[f]`. A row is worked out when a network first gives f a probability.
 */
export class EdgeStep implements Step {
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

  /** `endless` is for the stem, on which every forest ends as one lineage. */
  constructor(
    clades: Clades,
    readonly space: Space,
    slot: number,
    private readonly endless: boolean,
    private readonly workspace: Workspace,
    budget: Budget,
  ) {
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
    this.bytes = bytesOf(this.lineages, nextStarts, this.next, this.pairs, this.rowStarts, this.rowEnds);
  }

  compute(out: Float64Array, below: Float64Array, _: unknown, length: number, __: number, budget: Budget): number {
    const { lineages, rowStarts, rowEnds, workspace } = this;
    const { factors } = workspace;
    let { targets, ways } = workspace;
    fillSequenceProbabilities(factors, this.most, length);
    let used = 0;
    for (let source = 0; source < lineages.length; source++) {
      const value = below[source];
      if (value === 0) continue;
      if (rowStarts[source] < 0) {
        budget.allow(used * ENTRY_BYTES);
        this.addRow(source);
        ({ targets, ways } = workspace);
      }
      const row = lineages[source] * ROW;
      const start = rowStarts[source];
      const end = rowEnds[source];
      for (let k = start; k < end; k++) {
        const target = targets[k];
        out[target >> COUNT_BITS] += value * ways[k] * factors[row + (target & COUNT_MASK)];
      }
      used += end - start;
    }
    return used * ENTRY_BYTES;
  }

  /** A breadth-first walk from `source`. Each coalescence removes one lineage, so a count is whole before it is used. */
  private addRow(source: number): void {
    const { nextStarts, next, pairs, lineages, workspace } = this;
    workspace.reserve(lineages.length);
    const { targets, ways, positions, entries: start } = workspace;
    targets[start] = (source << COUNT_BITS) | lineages[source];
    ways[start] = 1;
    let end = start + 1;
    for (let i = start; i < end; i++) {
      const forest = targets[i] >> COUNT_BITS;
      for (let k = nextStarts[forest]; k < nextStarts[forest + 1]; k++) {
        const later = next[k];
        let position = positions[later];
        if (position <= i || position >= end || targets[position] >> COUNT_BITS !== later) {
          position = positions[later] = end++;
          targets[position] = (later << COUNT_BITS) | lineages[later];
          ways[position] = 0;
        }
        ways[position] += ways[i] * pairs[k];
      }
    }
    if (this.endless) {
      let whole = end;
      while (whole > start && (targets[whole - 1] & COUNT_MASK) === 1) whole--;
      targets.copyWithin(start, whole, end);
      ways.copyWithin(start, whole, end);
      end = start + end - whole;
    }
    this.rowStarts[source] = start;
    this.rowEnds[source] = workspace.entries = end;
  }
}
