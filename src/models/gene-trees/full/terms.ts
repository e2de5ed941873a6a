import type { Budget } from "./budget.ts";
import type { Workspace } from "./workspace.ts";

/** A list of terms in the workspace; assembly/kernel.ts gives the layout. */
export interface Terms {
  readonly from: number;
  readonly to: number;
  readonly isWide: boolean;
}

/** Terms are grouped this many at a time, which bounds the memory for sorting and keeps a batch's sources close. */
const BATCH = 1 << 15;
const HEADER = 16;

/** Four numbers for each term of the batch: its group, its target and its two sources. One list is written at a time. */
const pending = new Int32Array(4 * BATCH);

/** Writes a list of terms. Nothing else may take memory from the workspace until `finish`. */
export class TermWriter {
  private readonly from: number;
  private readonly isWide: boolean;
  private size = 0;
  /** By factor and then by weight. */
  private numbers: Map<number, number>[] = [];
  private groups: { factor: number; weight: number; terms: number }[] = [];

  /** `largest` is the size of the largest table that the terms read or write. */
  constructor(
    private readonly workspace: Workspace,
    private readonly sources: 1 | 2,
    largest: number,
    private readonly budget: Budget,
  ) {
    this.from = workspace.top;
    this.isWide = largest > 1 << 16;
  }

  /** `factor` is an index into the workspace's factors. */
  add(factor: number, weight: number, target: number, source: number, otherSource = 0): void {
    this.numbers[factor] ??= new Map();
    let group = this.numbers[factor].get(weight);
    if (group === undefined) {
      group = this.groups.push({ factor, weight, terms: 0 }) - 1;
      this.numbers[factor].set(weight, group);
    }
    this.groups[group].terms++;
    const at = 4 * this.size;
    pending[at] = group;
    pending[at + 1] = target;
    pending[at + 2] = source;
    pending[at + 3] = otherSource;
    if (++this.size === BATCH) this.flush();
  }

  finish(): Terms {
    this.flush();
    return { from: this.from, to: this.workspace.top, isWide: this.isWide };
  }

  private flush(): void {
    const { workspace, groups } = this;
    const width = this.isWide ? 4 : 2;
    const stride = this.sources + 1;
    const cursors = groups.map(({ factor, weight, terms }) => {
      const address = workspace.take(HEADER + terms * stride * width);
      workspace.doubles[address / 8] = weight;
      workspace.words[address / 4 + 2] = workspace.factorsAt + 8 * factor;
      workspace.words[address / 4 + 3] = terms * stride * width;
      return (address + HEADER) / width;
    });
    const indices = this.isWide ? workspace.words : workspace.halves;
    for (let at = 0; at < 4 * this.size; at += 4) {
      const cursor = cursors[pending[at]];
      cursors[pending[at]] += stride;
      for (let i = 0; i < stride; i++) indices[cursor + i] = pending[at + 1 + i];
    }
    this.size = 0;
    this.numbers = [];
    this.groups = [];
    this.budget.allow(workspace.top - this.from);
  }
}
