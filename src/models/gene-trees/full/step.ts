import type { Budget } from "./budget.ts";
import type { Space } from "./space.ts";

/** A probability for each forest of a space. */
export interface Table {
  readonly values: Float64Array;
  /** Equal stamps mean equal values. */
  stamp: number;
}

interface Memo extends Table {
  first: number;
  second: number;
  parameter: number;
  complement: number;
  cost: number;
}

/** What the steps of one cache share. */
export interface Workspace {
  stamps: number;
  /** All that the cache holds. */
  bytes: number;
  /** Room for a table indexed by two counts of lineages. */
  readonly factors: Float64Array;
}

/**
 * Carries tables over one node or edge of a network. It keeps its last two results, the current state's and a
 * proposal's, so an evaluation repeats only the steps above what a move touched.
 */
export abstract class Step {
  /** The size of the step's fixed tables. */
  abstract readonly bytes: number;
  private newer: Memo;
  private older: Memo;

  constructor(
    readonly space: Space,
    protected readonly workspace: Workspace,
  ) {
    const memo = (): Memo => {
      const values = new Float64Array(space.forests.size);
      return { values, stamp: -1, first: -1, second: -1, parameter: 0.5, complement: 0.5, cost: 0 };
    };
    this.newer = memo();
    this.older = memo();
  }

  /** The size of the step with its results. */
  get totalBytes(): number {
    return this.bytes + 16 * this.space.forests.size + 1000;
  }

  apply(first: Table, second: Table, parameter: number, complement: number, budget: Budget): Table {
    if (!matches(this.newer, first, second, parameter, complement)) {
      const memo = this.older;
      if (!matches(memo, first, second, parameter, complement)) {
        memo.first = -1;
        memo.values.fill(0);
        memo.cost = this.compute(memo.values, first.values, second.values, parameter, complement, budget);
        memo.first = first.stamp;
        memo.second = second.stamp;
        memo.parameter = parameter;
        memo.complement = complement;
        memo.stamp = ++this.workspace.stamps;
      }
      this.older = this.newer;
      this.newer = memo;
    }
    budget.spend(this.newer.cost);
    return this.newer;
  }

  /** Adds the result into `out`, and returns the bytes of any further tables that it used. */
  protected abstract compute(
    out: Float64Array,
    first: Float64Array,
    second: Float64Array,
    parameter: number,
    complement: number,
    budget: Budget,
  ): number;
}

function matches(memo: Memo, first: Table, second: Table, parameter: number, complement: number): boolean {
  return (
    memo.first === first.stamp &&
    memo.second === second.stamp &&
    memo.parameter === parameter &&
    memo.complement === complement
  );
}
