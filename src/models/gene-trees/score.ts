import { InputError, inFile } from "../../input-error.ts";
import type { ReadText } from "../family.ts";
import { requireSpecies } from "../shared/given-network.ts";
import { withNetwork } from "../shared/network-source.ts";
import { completeNetwork } from "./given-network.ts";
import { evaluateOrRefuse, requireFewSpecies, SCORE_BYTES } from "./limits.ts";
import { alleleCounts } from "./loci.ts";
import { pseudoLikelihood } from "./pseudo-likelihood.ts";
import { dataName, readLoci } from "./read-loci.ts";
import type { Settings } from "./settings.ts";
import { countTriples } from "./triples.ts";

/** The network may have leaves that the gene trees lack, polytomies, and parallel edges. */
export function score(
  settings: Settings,
  read: ReadText,
  source: string,
): { logLikelihood: number; warnings: string[] } {
  const { taxa, data: own, warnings } = readLoci(settings, read);

  return withNetwork(source, read, (named) => {
    requireSpecies(named, taxa);
    const species = named.taxa.length;
    requireFewSpecies(species);
    const leafOf = taxa.map((name) => named.taxa.indexOf(name));
    const data = { ...own, trees: own.trees.map((tree) => tree.map((node) => (node < 0 ? node : leafOf[node]))) };
    const isPseudo = settings.likelihood === "pseudo";
    const network = completeNetwork(
      named,
      alleleCounts(data, species).map((count) => (isPseudo ? Math.min(1, count) : count)),
    );
    const logLikelihood = isPseudo
      ? pseudoLikelihood(countTriples(data, species, 1 / 3))(network)
      : inFile(dataName(settings), () => evaluateOrRefuse(data, species, () => network, SCORE_BYTES)).logLikelihood;
    if (logLikelihood === -Infinity) {
      throw new InputError(
        "some gene tree's probability is too small to represent. The lengths must be in coalescent units.",
      );
    }
    return { logLikelihood, warnings };
  });
}
