import { times } from "../simulation/distributions.js";
import { drawAlignment, substitutionProcess } from "../simulation/sequences.js";

export const SITES = 600;

/** Radice (2011), section 5.2. */
const GTR = substitutionProcess([0.1, 0.4, 0.1, 0.4], [0.09, 0.22, 0.12, 0.14, 0.35, 0.04]);

/** The trees follow each other, in stretches of one length. */
export const treeAt = (site, trees) => Math.floor((site * trees) / SITES);

export function drawMosaic(taxa, trees, random) {
  return drawAlignment(
    taxa,
    times(SITES, (site) => trees[treeAt(site, trees.length)]),
    GTR,
    random,
  );
}
