import { membersOf } from "../../../phylo/topology.ts";
import { type Budget, TooLarge } from "./budget.ts";
import type { Clades } from "./clades.ts";
import { EdgeStep } from "./edge-step.ts";
import { Forest, MAX_SLOTS } from "./forest.ts";
import { ForkStep } from "./fork-step.ts";
import type { Table } from "./memo.ts";
import { MergeStep } from "./merge-step.ts";
import { forestsAcross, forestsWithin, type Space } from "./space.ts";
import { ENTRY_BYTES, type Step, type Workspace } from "./step.ts";
import { uncoalesce } from "./uncoalesce.ts";

/** An open edge: a slot of a space. */
export interface Opening {
  readonly space: Space;
  readonly slot: number;
}

const code = ({ space, slot }: Opening) => space.id * MAX_SLOTS + slot;

/** A step in use also has two tables of results. */
const withResults = (step: Step) => step.bytes + 16 * step.space.forests.size;

/** Every space and step that has been needed so far. Each is built on first use, and is the same whenever it is built. */
export class StepCache {
  private fixedBytes = 0;
  private readonly spaces = new Map<string, Space>();
  private readonly leaves: { space: Space; table: Table }[] = [];
  private readonly edges = new Map<number, EdgeStep>();
  private readonly forks = new Map<number, ForkStep>();
  private readonly merges = new Map<number, MergeStep>();

  constructor(
    private readonly clades: Clades,
    private readonly workspace: Workspace,
  ) {
    workspace.entries = 0;
  }

  get bytes(): number {
    return this.fixedBytes + ENTRY_BYTES * this.workspace.entries;
  }

  /** At the foot of a species' edge, every forest in which nothing has coalesced is certain. */
  leaf(species: number, budget: Budget): { space: Space; table: Table } {
    if (!this.leaves[species]) {
      const space = this.space([1n << BigInt(species)], budget);
      const values = new Float64Array(space.forests.size).fill(1);
      const earlier = new Forest(this.clades);
      for (let index = 0; index < values.length; index++) {
        uncoalesce(this.clades, space.forests, index, 0, earlier, () => values.fill(0, index, index + 1));
      }
      this.leaves[species] = { space, table: { values, stamp: -1 - species } };
    }
    budget.spend(this.leaves[species].space.bytes);
    return this.leaves[species];
  }

  edge(opening: Opening, endless: boolean, budget: Budget): EdgeStep {
    const key = 2 * code(opening) + Number(endless);
    const step =
      this.edges.get(key) ??
      this.keep(
        this.edges,
        key,
        new EdgeStep(this.clades, opening.space, opening.slot, endless, this.workspace, budget),
      );
    budget.spend(withResults(step));
    return step;
  }

  fork(opening: Opening, budget: Budget): ForkStep {
    let step = this.forks.get(code(opening));
    if (!step) {
      const { space, slot } = opening;
      const above = this.space(space.sets.toSpliced(slot, 0, space.sets[slot]), budget);
      step = this.keep(this.forks, code(opening), new ForkStep(this.clades, above, space, slot, this.workspace));
    }
    budget.spend(withResults(step) + step.space.bytes);
    return step;
  }

  /** The two openings may be in one space or in two. */
  merge(first: Opening, second: Opening, budget: Budget): MergeStep {
    const key = code(first) * 2 ** 26 + code(second);
    const step = this.merges.get(key) ?? this.keep(this.merges, key, this.buildMerge(first, second, budget));
    budget.spend(withResults(step) + step.space.bytes);
    return step;
  }

  private buildMerge(first: Opening, second: Opening, budget: Budget): MergeStep {
    const below: [Space, Space?] = first.space === second.space ? [first.space] : [first.space, second.space];
    const sets = [...first.space.sets, ...(below[1]?.sets ?? [])];
    const gone = second.slot + (below[1] ? first.space.sets.length : 0);
    sets[first.slot] |= sets[gone];
    const order = [...sets.keys()].filter((slot) => slot !== gone).sort((a, b) => Number(sets[a] - sets[b]));
    const slots = sets.map((_, slot) => order.indexOf(slot === gone ? first.slot : slot));
    const above = this.space(
      order.map((slot) => sets[slot]),
      budget,
    );
    return new MergeStep(this.clades, above, below, slots, budget);
  }

  private keep<T extends Step>(steps: Map<number, T>, key: number, step: T): T {
    steps.set(key, step);
    this.fixedBytes += step.bytes;
    return step;
  }

  private space(sets: readonly bigint[], budget: Budget): Space {
    // A merge numbers the slots of two spaces together.
    if (sets.length > MAX_SLOTS / 2) throw new TooLarge();
    const key = sets.join();
    const known = this.spaces.get(key);
    if (known) return known;

    const union = sets.reduce((all, set) => all | set);
    const whole = sets.length > 1 ? this.space([union], budget) : undefined;
    const forests = whole
      ? forestsAcross(this.clades, whole.forests, sets, budget)
      : forestsWithin(this.clades, union, budget);
    forests.trim();
    const bytes = forests.bytes + (whole?.bytes ?? 0);
    const space = { id: this.spaces.size, sets, species: membersOf(union).length, forests, bytes };
    this.spaces.set(key, space);
    this.fixedBytes += forests.bytes;
    return space;
  }
}
