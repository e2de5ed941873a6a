import { InputError } from "../../src/input-error.ts";
import { AugmentedTree, type Move } from "../../src/transfers/augmented-tree.ts";
import { withoutTransfer } from "../../src/transfers/likelihood/fit.ts";
import type { Scored } from "../../src/transfers/likelihood/optimiser.ts";
import type { LociOnTree } from "../../src/transfers/loci.ts";
import { bestOf, scanSteps } from "../../src/transfers/parsimony/gains.ts";
import { InformativeSites } from "../../src/transfers/parsimony/sites.ts";
import { byPlausibility, supportOf } from "../../src/transfers/parsimony/support.ts";
import { Fitter, stoppedAt } from "./fitter.ts";
import type { Drawable } from "./outputs.ts";
import type { ParsimonyEstimate, ParsimonyTransfer } from "./results.ts";
import { numbered, type Workforce } from "./workforce.ts";

/** A scan takes about 20 ns a step, and a transfer's support takes a scan for each replicate. */
const MOST_SCAN_STEPS = 100_000_000;
const STEPS_PER_TASK = 10_000_000;
/** Of equally parsimonious transfers, so many are compared by likelihood. */
const MOST_TIES = 12;

export interface ParsimonySettings {
  readonly alignment: string;
  readonly seed: number;
  readonly replicates: number;
  readonly minSupport: number;
  readonly criterion: "aic" | "bic" | "none";
  readonly maxTransfers: number;
}

/** A network, with its fit by likelihood unless the criterion is none. */
interface Stage {
  readonly network: AugmentedTree;
  readonly scored?: Scored;
}

/**
 * Chapter 3 of Park 2012: the most parsimonious transfer is added, and kept if it is well supported.
 *
 * Over several loci, support cannot stop the search: some transfer always gains by noise, and it is the same one in
 * every bootstrap. So a transfer must lower an information criterion too, unless that is none.
 */
export class ParsimonySearch {
  private readonly sites: InformativeSites;
  private readonly fitter?: Fitter;

  constructor(
    private readonly data: LociOnTree,
    private readonly settings: ParsimonySettings,
    private readonly workforce: Workforce,
  ) {
    this.sites = new InformativeSites(data.loci);
    const steps = scanSteps(new AugmentedTree(data.species), this.sites);
    if (steps > MOST_SCAN_STEPS) {
      const problem = `One scan of these taxa and sites takes ${steps} steps, and the limit is ${MOST_SCAN_STEPS}.`;
      throw new InputError(`${problem} Use fewer taxa or loci.`, undefined, settings.alignment);
    }
    if (settings.criterion !== "none") this.fitter = new Fitter(data, workforce, settings.alignment);
  }

  async run(): Promise<[ParsimonyEstimate, Drawable]> {
    const { taxa } = this.data;
    const warnings = [...this.data.warnings];
    const { network: grown, steps, judged } = await this.grow(warnings);
    // Each transfer is judged beside the others. Taken one by one, two equally strong ones would each win half the replicates.
    if (this.fitter)
      for (const [i, ends] of grown.transfers.entries())
        judged.push(await this.judge(grown.without(i), grown.edgesOf(ends)));

    const network = judged.reduceRight((kept, transfer, i) => (this.isKept(transfer) ? kept : kept.without(i)), grown);
    const transfers = judged.filter((transfer) => this.isKept(transfer));
    const estimate: ParsimonyEstimate = {
      method: "parsimony",
      count: network.count,
      transfers,
      network: network.write(taxa),
      loci: this.sites.blocks.length,
      length: this.sites.lengthOf(network),
      steps,
      unsupported: judged.filter((transfer) => !this.isKept(transfer)),
      warnings,
    };
    return [estimate, { taxa, network, labels: transfers.map(({ support }) => `${Math.round(100 * support)}%`) }];
  }

  private isKept({ support }: ParsimonyTransfer): boolean {
    return support >= this.settings.minSupport;
  }

  /** With no criterion, the transfers are judged as they are added, and the last may be unsupported. */
  private async grow(warnings: string[]) {
    const { sites, settings, fitter } = this;
    const { criterion } = settings;
    const judged: ParsimonyTransfer[] = [];
    const rowOf = ({ network, scored }: Stage): ParsimonyEstimate["steps"][number] => ({
      count: network.count,
      length: sites.lengthOf(network),
      ...(scored && fitter?.criteria(scored)),
    });
    let stage: Stage = { network: new AugmentedTree(this.data.species), scored: await fitter?.speciesTree() };
    const steps = [rowOf(stage)];
    while (judged.every((transfer) => this.isKept(transfer))) {
      const { network, scored } = stage;
      const isTooLarge = scanSteps(network, sites) > MOST_SCAN_STEPS || (scored && !fitter?.hasRoomAfter(scored.fit));
      if (isTooLarge || network.count === settings.maxTransfers) {
        warnings.push(stoppedAt(isTooLarge ? "its limit on sites × trees" : "--max-transfers"));
        break;
      }
      const { moves } = await this.best(network);
      if (moves.length === 0) break;
      const larger = await this.revised(await this.added(stage, moves));
      const [before, after] = [steps[steps.length - 1], rowOf(larger)];
      steps.push(after);
      if (criterion === "none") judged.push(await this.judge(network, network.edgesOf(moves[0])));
      else if (!(Number(after[criterion]) < Number(before[criterion]))) break;
      stage = larger;
    }
    return { network: stage.network, steps, judged };
  }

  /** Parsimony cannot tell which way a transfer between close relatives went, but branch lengths may. */
  private async added({ network, scored }: Stage, moves: Move[]): Promise<Stage> {
    if (!scored || !this.fitter) return { network: network.with(moves[0]) };
    const best = await this.fitter.bestWith(scored.fit, moves.slice(0, MOST_TIES));
    return { network: new AugmentedTree(network.species, best.fit.parents), scored: best };
  }

  /** An earlier transfer may have a better place now that the last is there. One that moves becomes the last. */
  private async revised(start: Stage): Promise<Stage> {
    let stage = start;
    for (let left = start.network.count - 1, transfer = 0; left > 0 && stage.scored; left--) {
      const network = stage.network.without(transfer);
      const { gain, moves } = await this.best(network);
      const scored = { ...stage.scored, fit: withoutTransfer(network.species, stage.scored.fit, transfer) };
      if (this.sites.lengthOf(network) - gain >= this.sites.lengthOf(stage.network)) transfer++;
      else stage = await this.added({ network, scored }, moves);
    }
    return stage;
  }

  private async best(network: AugmentedTree): Promise<{ gain: number; moves: Move[] }> {
    const [gains] = await this.workforce({ kind: "gains", items: [network.parents] }, 1);
    const { gain, moves } = bestOf(network.possibleMoves(), gains);
    return { gain, moves: byPlausibility(network, moves) };
  }

  /** The support for adding a transfer between two edges of the species tree to a network. */
  private async judge(network: AugmentedTree, edges: Move): Promise<ParsimonyTransfer> {
    const { seed, replicates } = this.settings;
    const perTask = Math.max(1, Math.min(10, Math.floor(STEPS_PER_TASK / scanSteps(network, this.sites))));
    const bests = await this.workforce(
      { kind: "replicates", parents: network.parents, seed, items: numbered(replicates) },
      perTask,
    );
    const { moves } = await this.best(network);
    const ties = new Map(moves.map((move) => [network.edgesOf(move).join(), move]));
    const alternatives = ties.delete(edges.join()) ? [...ties.values()] : [];
    return {
      ...network.describe(edges, this.data.taxa),
      ...supportOf(network, edges, bests),
      alternatives: alternatives.map((move) => network.describe(move, this.data.taxa)),
    };
  }
}
