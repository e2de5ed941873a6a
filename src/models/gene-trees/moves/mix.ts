import type { Move } from "../../../mcmc/model.ts";
import type { Network } from "../../../phylo/network.ts";
import { adjacency, perTopology } from "../../../phylo/topology.ts";
import { informativeEdges } from "../informative-edges.ts";
import type { Problem } from "../settings.ts";
import { addBridge, deleteBridge, type FitLength } from "./bridges.ts";
import { innerEdges, interchange, restack } from "./exchanges.ts";
import { type AffinitiesOf, addGuided, deleteGuided } from "./guided-jumps.ts";
import { addReticulation, deleteReticulation } from "./jumps.ts";
import { changeInheritance, changeLength, slideNode } from "./parameters.ts";
import { flipReticulation, moveHead, moveTail } from "./rearrangements.ts";

/** The seven moves of Wen et al. (2016), a slide, two exchanges, and short-range forms of four of the seven. */
export function networkMoves(
  { branchLength: mean, maxReticulations }: Problem["prior"],
  alleles: readonly number[],
  fitLength: FitLength,
  affinitiesOf: AffinitiesOf,
): Move<Network>[] {
  const informativeOf = perTopology((topology) => informativeEdges(topology, alleles));
  const informative = (network: Network) => informativeOf(network.topology);
  const ifRoom = (weight: number) => (network: Network) => (size(network) < maxReticulations ? weight : 0);
  const lineages = alleles.reduce((sum, count) => sum + count);
  const size = (network: Network) => adjacency(network.topology).reticulations.length;
  const ifReticulate = (weight: number) => (network: Network) => (size(network) > 0 ? weight : 0);
  const topological = (
    name: string,
    weight: Move<Network>["weight"],
    propose: Move<Network>["propose"],
    reverse?: string,
  ) => {
    return { name, weight, propose, reverse, screened: true };
  };

  return [
    {
      name: "change-length",
      step: 0.5,
      weight: () => 40,
      propose: (network, random, step) => changeLength(network, random, step, informative(network), mean),
    },
    { name: "change-inheritance", step: 0.5, weight: ifReticulate(7), propose: changeInheritance },
    {
      name: "slide-node",
      step: 0.5,
      // Three alleles put two on some edge below the root.
      weight: () => (lineages > 2 ? 4 : 0),
      propose: (network, random, step) => slideNode(network, random, step, informative(network)),
    },
    topological(
      "move-tail",
      () => 3,
      (network, random) => moveTail(network, random, mean, "anywhere"),
    ),
    topological(
      "move-tail-nearby",
      () => 8,
      (network, random) => moveTail(network, random, mean, "nearby"),
    ),
    topological("interchange", ({ topology }) => (innerEdges(topology).forking.length > 0 ? 5 : 0), interchange),
    { name: "restack", weight: ({ topology }) => (innerEdges(topology).stacked.length > 0 ? 3 : 0), propose: restack },
    topological("move-head", ifReticulate(2), (network, random) => moveHead(network, random, mean, "anywhere")),
    topological("move-head-nearby", ifReticulate(4), (network, random) => moveHead(network, random, mean, "nearby")),
    topological("flip-reticulation", ifReticulate(5), (network, random) => flipReticulation(network, random, mean)),
    topological(
      "add-reticulation",
      ifRoom(6),
      (network, random) => addReticulation(network, random, mean),
      "delete-reticulation",
    ),
    topological(
      "delete-reticulation",
      ifReticulate(4),
      (network, random) => deleteReticulation(network, random, mean),
      "add-reticulation",
    ),
    topological(
      "add-guided",
      ifRoom(6),
      (network, random) => addGuided(network, random, mean, affinitiesOf),
      "delete-guided",
    ),
    topological(
      "delete-guided",
      ifReticulate(5),
      (network, random) => deleteGuided(network, random, mean, affinitiesOf),
      "add-guided",
    ),
    topological(
      "add-bridge",
      ifRoom(10),
      (network, random) => addBridge(network, random, mean, fitLength),
      "delete-bridge",
    ),
    topological(
      "delete-bridge",
      ifReticulate(9),
      (network, random) => deleteBridge(network, random, mean, fitLength),
      "add-bridge",
    ),
  ];
}
