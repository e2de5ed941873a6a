import type { Network } from "../../../phylo/network.ts";
import { adjacency, perTopology, type Topology } from "../../../phylo/topology.ts";
import type { Loci } from "../loci.ts";
import { Budget } from "./budget.ts";
import { Clades } from "./clades.ts";
import { Forest } from "./forest.ts";
import { Memos, type Table } from "./memo.ts";
import { compile, NONE, type Program } from "./program.ts";
import { Workspace } from "./step.ts";
import { StepCache } from "./step-cache.ts";

const UNIT: Table = { values: Float64Array.of(1), stamp: 0 };

/**
 * The probability of gene-tree topologies under the multispecies network coalescent (Yu et al. 2012), for all the
 * trees at once. It carries the probabilities of forests from the leaves to the root, and each forest is shared by all
 * the trees that contain it. The result is the same to the bit whatever the caches hold.
 */
export class FullLikelihood {
  /** The bytes of the tables that the last evaluation used. */
  cost = 0;
  private readonly clades: Clades;
  /** The loci with equal counts side by side; locus i is the mean of `trees[starts[i]..starts[i + 1]]` by `weights`. */
  private readonly counts: Float64Array;
  private readonly starts: Int32Array;
  private readonly trees: Int32Array;
  private readonly weights: Float64Array;
  /** The forest at the root for each entry of `trees`. */
  private forests?: Int32Array;
  private readonly workspace = new Workspace();
  private memos!: Memos;
  private cache!: StepCache;
  private program!: (topology: Topology) => Program;

  /** One network may use `networkLimit` bytes of tables. The cache is emptied when it holds more than `cacheLimit`. */
  constructor(
    species: number,
    data: Loci,
    private readonly networkLimit: number,
    private readonly cacheLimit: number,
  ) {
    this.clades = new Clades(species, data.trees);
    const loci = data.loci.toSorted((a, b) => a.count - b.count);
    this.counts = Float64Array.from(loci, (locus) => locus.count);
    this.trees = Int32Array.from(loci.flatMap((locus) => locus.trees));
    this.weights = Float64Array.from(loci.flatMap((locus) => locus.weights));
    this.starts = new Int32Array(loci.length + 1);
    for (let i = 0; i < loci.length; i++) this.starts[i + 1] = this.starts[i] + loci[i].trees.length;
    this.emptyCache();
  }

  get footprint(): number {
    return this.cache.bytes + this.memos.bytes;
  }

  /** The network must be binary. Throws TooLarge past the limit. */
  logLikelihood(network: Network): number {
    if (this.footprint > this.cacheLimit) this.emptyCache();
    const program = this.program(network.topology);
    const probabilities = this.evaluate(program, network);
    this.forests ??= this.findTrees(program);
    const { counts, starts, forests, weights } = this;

    // Loci with one count share a logarithm, for as long as their product is safe from underflow.
    let total = 0;
    let product = 1;
    for (let locus = 0; locus < counts.length; locus++) {
      let mean = 0;
      for (let k = starts[locus]; k < starts[locus + 1]; k++) mean += weights[k] * probabilities[forests[k]];
      if (product * mean < 1e-290) {
        total += counts[locus] * Math.log(product);
        product = 1;
      }
      product *= mean;
      if (locus + 1 === counts.length || counts[locus + 1] !== counts[locus]) {
        total += counts[locus] * Math.log(product);
        product = 1;
      }
    }
    return total;
  }

  private evaluate(
    { leaves, instructions, bytes }: Program,
    { topology, lengths, inheritance }: Network,
  ): Float64Array {
    const budget = new Budget(this.networkLimit);
    budget.spend(bytes);
    const { stem } = adjacency(topology);
    const registers = leaves.slice();
    let table = UNIT;
    for (let position = 0; position < instructions.length; position++) {
      const { step, first, second, edge, otherEdge } = instructions[position];
      const isFork = otherEdge !== NONE;
      const parameter = edge === NONE ? 0 : isFork ? inheritance[edge] : edge === stem ? Infinity : lengths[edge];
      const other = second === NONE ? UNIT : registers[second];
      table = this.memos.apply(
        position,
        step,
        registers[first],
        other,
        parameter,
        isFork ? inheritance[otherEdge] : 0,
        budget,
      );
      registers[first] = table;
    }
    this.cost = budget.spent;
    return table.values;
  }

  private findTrees({ space }: Program): Int32Array {
    const forest = new Forest(this.clades);
    return this.trees.map((tree) => {
      forest.length = 0;
      forest.push(this.clades.roots[tree], 0);
      return space.forests.find(forest);
    });
  }

  private emptyCache(): void {
    const cache = new StepCache(this.clades, this.workspace);
    this.memos = new Memos();
    this.cache = cache;
    this.program = perTopology((topology) => compile(topology, cache, new Budget(this.networkLimit)));
  }
}
