import type { AugmentedTree } from "../augmented-tree.ts";
import type { RootedTree } from "../rooted-tree.ts";
import { Catalogue, type Solution } from "./catalogue.ts";
import { demandsOf, type Solved } from "./demands.ts";
import { greedyUnion } from "./greedy.ts";
import { cheapestChoices, type Solver } from "./integer-program.ts";

/** Among equally few transfers, those from an ancestor are avoided. */
const ANCESTRAL_COST = 1 + 2 ** -10;
/** The nodes of all the displayed trees that are looked at to find needless transfers. */
const MOST_DISPLAYED_NODES = 500_000;

/** An acyclic network on the species tree that displays every gene tree: by M2, or with an integer program by MURPAR. */
export function uniteSolutions(
  species: RootedTree,
  trees: readonly Solved[],
  program?: { solve: Solver; effort: number },
): { network: AugmentedTree; stopped: boolean } {
  const catalogue = new Catalogue(species);
  const demands = demandsOf(catalogue, trees);
  const tidied = (chosen: readonly Solution[]) => {
    const needs = [...new Set(chosen.flat())];
    const transfers = needs.filter((need) => catalogue.isTransfer(need));
    const taken = chosen.map((own) => own.map((need) => transfers.indexOf(need)).filter((transfer) => transfer >= 0));
    return withoutNeedless(catalogue.network(needs), trees, taken);
  };
  let network = tidied(greedyUnion(catalogue, trees, demands));
  if (!program || demands.length === 0) return { network, stopped: false };

  const rules = {
    cost: (need: number) => (catalogue.isAncestral(need) ? ANCESTRAL_COST : Number(catalogue.isTransfer(need))),
    conflict: (needs: Iterable<number>) => catalogue.conflict(needs),
  };
  const choices = cheapestChoices(
    demands.map(({ solutions }) => solutions),
    rules,
    program.solve,
    program.effort,
  );
  for (let round = choices.next(); ; round = choices.next()) {
    if (round.done) return { network, stopped: round.value === "stopped" };
    // Even a choice with a cycle is a good guide for the greedy union.
    const rival = tidied(greedyUnion(catalogue, trees, demands, round.value));
    if (rival.count <= network.count) network = rival;
  }
}

/** A tree may be displayed by transfers that other trees brought in, and then its own can go. */
function withoutNeedless(network: AugmentedTree, trees: readonly Solved[], taken: readonly number[][]): AugmentedTree {
  if (taken.some(({ length }) => length === network.count)) return network;
  let ways = taken.map((own) => [own]);
  const numbers = new Map(trees.map(({ clusters }, tree) => [clusters.gene.children.join(), tree]));
  const choices: number[][] = [[]];
  for (const choice of choices) {
    ways[numbers.get(network.displayed(choice).children.join()) ?? -1]?.push(choice);
    for (let next = (choice.at(-1) ?? -1) + 1; next < network.count; next++)
      if (choices.length * network.parents.length < MOST_DISPLAYED_NODES) choices.push([...choice, next]);
  }
  let smaller = network;
  for (let transfer = network.count - 1; transfer >= 0; transfer--) {
    if (!ways.every((own) => own.some((way) => !way.includes(transfer)))) continue;
    ways = ways.map((own) => own.filter((way) => !way.includes(transfer)));
    smaller = smaller.without(transfer);
  }
  return smaller;
}
