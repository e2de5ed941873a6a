import { InputError, quoted, suggestion } from "../../input-error.ts";
import { type NamedNetwork, type Network, resolvePolytomies } from "../../phylo/network.ts";
import { adjacency, hasParallelEdges, leafSets, membersOf } from "../../phylo/topology.ts";
import { hasOutgroup } from "../shared/network-prior.ts";
import { someNames } from "../shared/taxa.ts";
import { informativeEdges } from "./informative-edges.ts";
import type { Settings } from "./settings.ts";

/** A chain moves lengths and inheritance by factors, so it cannot start from 0. */
const SMALLEST_START = 1e-3;

/** Refuses a network that lacks a species of the data. */
export function requireSpecies({ taxa }: NamedNetwork, species: readonly string[]): void {
  const missing = species.find((name) => !taxa.includes(name));
  if (missing === undefined) return;
  const nearest = suggestion(
    missing,
    taxa.filter((name) => !species.includes(name)),
  );
  throw new InputError(
    `the network has no leaf for ${quoted(missing)}, which the gene trees hold.${nearest} Add the leaf, or map the name to a species with taxa.`,
  );
}

/** A user's network made binary, with every value on which the gene trees' probabilities depend. */
export function completeNetwork({ taxa, network }: NamedNetwork, alleles: readonly number[]): Network {
  const { topology, lengths, inheritance } = resolvePolytomies(network, 0);
  const clade = (edge: number) =>
    someNames(membersOf(leafSets(topology)[topology.heads[edge]]).map((leaf) => taxa[leaf]));
  const noLength = informativeEdges(topology, alleles).find((edge) => Number.isNaN(lengths[edge]));
  if (noLength !== undefined) {
    throw new InputError(`the branch above ${clade(noLength)} has no length. Give it one, in coalescent units.`);
  }
  const noInheritance = inheritance.findIndex(Number.isNaN);
  if (noInheritance >= 0) {
    throw new InputError(
      `the reticulation above ${clade(noInheritance)} has no inheritance probability. Give it as in #H1:0.5::0.3.`,
    );
  }
  return { topology, lengths: lengths.map((length) => length || 0), inheritance };
}

/** A user's network as the state from which chains start; what it leaves out is filled in. */
export function startingNetwork(
  named: NamedNetwork,
  species: readonly string[],
  { prior, outgroup }: Settings,
): Network {
  requireSpecies(named, species);
  const extra = named.taxa.filter((name) => !species.includes(name));
  if (extra.length > 0)
    throw new InputError(`the starting network has leaves that no gene tree holds: ${someNames(extra)}. Remove them.`);

  const { topology, lengths, inheritance } = resolvePolytomies(named.network, 0);
  const { reticulations, stem } = adjacency(topology);
  if (reticulations.length > prior.maxReticulations) {
    throw new InputError(
      `the starting network has ${reticulations.length} reticulations, and prior.maxReticulations is ${prior.maxReticulations}. Raise it, or start smaller.`,
    );
  }
  if (hasParallelEdges(topology)) {
    throw new InputError(
      "both edges of a reticulation leave the same node, which the model does not allow. Remove one of them.",
    );
  }
  if (outgroup !== undefined && !hasOutgroup(topology, species.indexOf(outgroup))) {
    throw new InputError(
      `the outgroup ${quoted(outgroup)} is not sister to all else in the starting network. Root the network on it.`,
    );
  }
  const isShared = (edge: number) => reticulations.includes(topology.heads[edge]);
  const inside = (share: number) =>
    Number.isNaN(share) ? 0.5 : Math.min(1 - SMALLEST_START, Math.max(SMALLEST_START, share));
  return {
    topology,
    lengths: lengths.map((length, edge) =>
      edge === stem ? 0 : Number.isNaN(length) ? prior.branchLength : length || SMALLEST_START,
    ),
    inheritance: inheritance.map((share, edge) => (isShared(edge) ? inside(share) : 1)),
  };
}
