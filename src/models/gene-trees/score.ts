import { InputError, inFile } from "../../input-error.ts";
import type { NamedNetwork, Network } from "../../phylo/network.ts";
import type { ReadText } from "../family.ts";
import { requireSpecies } from "../shared/given-network.ts";
import { withNetwork } from "../shared/network-source.ts";
import { completeNetwork } from "./given-network.ts";
import { evaluateOrRefuse, requireFewSpecies, SCORE_BYTES } from "./limits.ts";
import { alleleCounts, type Loci } from "./loci.ts";
import { pseudoLikelihood } from "./pseudo-likelihood.ts";
import { dataName, type GeneTreeData, readLoci } from "./read-loci.ts";
import type { Settings } from "./settings.ts";
import { countTriples } from "./triples.ts";

/** The network may have leaves that the gene trees lack, polytomies, and parallel edges. */
export function score(
  settings: Settings,
  read: ReadText,
  source: string,
): { logLikelihood: number; warnings: string[] } {
  const loci = readLoci(settings, read);
  return withNetwork(source, read, (named) => {
    const { data, alleles } = onLeavesOf(named, loci, settings);
    const network = completeNetwork(named, alleles);
    const logLikelihood =
      settings.likelihood === "pseudo"
        ? pseudoLikelihood(countTriples(data, alleles.length, 1 / 3))(network)
        : fullScore(data, network, settings);
    return { logLikelihood: requireFinite(logLikelihood), warnings: loci.warnings };
  });
}

/** The loci with a network's leaves for species, and how many alleles of each the likelihood looks at together. */
export function onLeavesOf(named: NamedNetwork, { taxa, data: own }: GeneTreeData, { likelihood }: Settings) {
  requireSpecies(named, taxa);
  requireFewSpecies(named.taxa.length);
  const leafOf = taxa.map((name) => named.taxa.indexOf(name));
  const data = { ...own, trees: own.trees.map((tree) => tree.map((node) => (node < 0 ? node : leafOf[node]))) };
  const most = likelihood === "pseudo" ? 1 : Infinity;
  return { data, alleles: alleleCounts(data, named.taxa.length).map((count) => Math.min(most, count)) };
}

export function fullScore(data: Loci, network: Network, settings: Settings): number {
  const { leaves } = network.topology;
  return inFile(dataName(settings), () => evaluateOrRefuse(data, leaves, () => network, SCORE_BYTES)).logLikelihood;
}

export function requireFinite(logLikelihood: number): number {
  if (logLikelihood > -Infinity) return logLikelihood;
  throw new InputError(
    "some gene tree's probability is too small to represent. The lengths must be in coalescent units.",
  );
}
