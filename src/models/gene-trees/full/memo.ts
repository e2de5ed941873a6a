import type { Step } from "./step.ts";
import type { Workspace } from "./workspace.ts";

/** The result of a step, in the workspace. */
export interface Table {
  readonly address: number;
  /** Equal stamps mean equal values. */
  readonly stamp: number;
}

export const NO_TABLE: Table = { address: 0, stamp: 0 };

class Memo implements Table {
  address = 0;
  capacity = 0;
  stamp = 0;
  step: Step | null = null;
  first = 0;
  second = 0;
  parameter = Number.NaN;
  complement = Number.NaN;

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
  private stamps = 0;
  private readonly newer: Memo[] = [];
  private readonly older: Memo[] = [];

  constructor(private readonly workspace: Workspace) {}

  apply(position: number, step: Step, first: Table, second: Table, parameter: number, complement: number): Table {
    const { newer, older } = this;
    if (position === newer.length) {
      newer.push(new Memo());
      older.push(new Memo());
    }
    if (!newer[position].holds(step, first, second, parameter, complement)) {
      const memo = older[position];
      if (!memo.holds(step, first, second, parameter, complement)) {
        const { workspace } = this;
        if (memo.capacity < step.size) {
          memo.capacity = Math.max(step.size, Math.ceil(1.5 * memo.capacity));
          memo.address = workspace.take(8 * memo.capacity);
        }
        const { from, to, isWide } = step.terms;
        step.fillFactors(workspace.factors, parameter, complement);
        workspace.kernel.apply(from, to, isWide, memo.address, step.size, first.address, second.address);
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
    return newer[position];
  }
}
