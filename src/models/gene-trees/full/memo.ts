import type { Budget } from "./budget.ts";
import type { Step } from "./step.ts";

/** A probability for each forest of a space; `values` may be longer than that. */
export interface Table {
  readonly values: Float64Array;
  /** Equal stamps mean equal values. */
  readonly stamp: number;
}

class Memo implements Table {
  values = new Float64Array(0);
  stamp = 0;
  step: Step | null = null;
  first = 0;
  second = 0;
  parameter = Number.NaN;
  complement = Number.NaN;
  cost = 0;

  holds(step: Step, first: Table, second: Table, parameter: number, complement: number): boolean {
    const sameTables = this.step === step && this.first === first.stamp && this.second === second.stamp;
    return sameTables && this.parameter === parameter && this.complement === complement;
  }
}

/**
 * The last two results at each position of a program, which are usually the current state's and a proposal's. So an
 * evaluation repeats only the steps above what a move touched. Its stamps are positive.
 */
export class Memos {
  bytes = 0;
  private stamps = 0;
  private readonly newer: Memo[] = [];
  private readonly older: Memo[] = [];

  apply(
    position: number,
    step: Step,
    first: Table,
    second: Table,
    parameter: number,
    complement: number,
    budget: Budget,
  ): Table {
    const { newer, older } = this;
    if (position === newer.length) {
      newer.push(new Memo());
      older.push(new Memo());
    }
    if (!newer[position].holds(step, first, second, parameter, complement)) {
      const memo = older[position];
      if (!memo.holds(step, first, second, parameter, complement)) {
        memo.step = null;
        this.clear(memo, step.space.forests.size);
        memo.cost = step.compute(memo.values, first.values, second.values, parameter, complement, budget);
        memo.step = step;
        memo.first = first.stamp;
        memo.second = second.stamp;
        memo.parameter = parameter;
        memo.complement = complement;
        memo.stamp = ++this.stamps;
      }
      older[position] = newer[position];
      newer[position] = memo;
    }
    budget.spend(newer[position].cost);
    return newer[position];
  }

  private clear(memo: Memo, size: number): void {
    if (memo.values.length >= size) {
      memo.values.fill(0, 0, size);
      return;
    }
    this.bytes += 8 * (size - memo.values.length);
    memo.values = new Float64Array(size);
  }
}
