import { distributionChart } from "../drawing/bars.ts";
import { cladeDiagram } from "../drawing/clade-tree.ts";
import { diagramSvg } from "../drawing/diagram-svg.ts";
import { type Content, markup } from "../drawing/markup.ts";
import { diagramOf } from "../drawing/network-svg.ts";
import { readNetwork } from "../formats/rich-newick.ts";
import { majorClades, majorEdges } from "../phylo/major-tree.ts";
import { adjacency, leafSets, membersOf, setOf } from "../phylo/topology.ts";
import type { Ancestry } from "../summary/ancestry.ts";
import { backboneOf } from "../summary/backbone.ts";
import type { NetworkFindings } from "../summary/findings.ts";
import type { NetworkSummary } from "../summary/networks.ts";
import { chance, counted, figure, LIKELY, names, POSTERIOR, PRIOR, paragraph, row, section, table } from "./parts.ts";

const MOST_NETWORKS = 4;
const MOST_HYBRIDS = 12;
const MOST_PARENTS = 5;
const MOST_LINKS = 10;

/** The answer of a model on networks. */
export function networkSections(summary: NetworkSummary, findings: NetworkFindings): Content {
  let known: Ancestry | undefined;
  const ancestry = () => (known ??= findings.ancestry());
  return [
    section("The best networks", () => bestNetworks(summary, ancestry(), findings.isTimed)),
    section("Hybrids and their parents", () => hybridTable(summary, ancestry())),
    row([
      section("How many reticulations", () => reticulations(summary, findings)),
      section("The backbone tree", () => backbone(ancestry())),
    ]),
  ];
}

function bestNetworks(
  { topologies, hybrids }: NetworkSummary,
  { taxa, clusters }: Ancestry,
  isTimed: boolean,
): Content {
  const hybridChances = new Map(hybrids.map((hybrid) => [setOf(taxa, hybrid.taxa), hybrid.probability]));
  const shown = topologies.slice(0, taxa.length > 15 ? MOST_NETWORKS / 2 : MOST_NETWORKS);
  const figures = shown.map(({ network: text, probability }, rank) => {
    const named = readNetwork(text);
    const { topology, inheritance } = named.network;
    const { below, root, reticulations } = adjacency(topology);
    const [sets, majors, clades] = [leafSets(topology), majorEdges(named.network), majorClades(named.network)];
    const isDrawn = (edge: number) => majors[topology.heads[edge]] === edge && clades[topology.heads[edge]] !== 0n;
    const labels = new Map<number, string>();
    const weights = new Map<number, number>();
    for (const [edge, node] of topology.heads.entries()) {
      if (majors[node] !== edge) {
        const support = hybridChances.get(sets[node]) ?? 0;
        labels.set(edge, `γ ${chance(inheritance[edge])} (${chance(support)})`);
        weights.set(edge, support);
      } else if (node !== root && below[node].filter(isDrawn).length > 1 && sets[node] !== sets[root]) {
        labels.set(edge, chance(clusters.get(sets[node]) ?? 0));
      }
    }
    const title = `Network ${rank + 1}`;
    const unit = isTimed ? "mutations per site" : undefined;
    const svg = diagramSvg(diagramOf(named, { labels, weights }), { title, unit });
    const caption = markup`<b>${title}: probability ${chance(probability)}</b>, ${counted(reticulations.length, "reticulation")}.`;
    return figure(`network-${rank + 1}`, svg, caption, named);
  });
  const covered = shown.reduce((sum, { probability }) => sum + probability, 0);
  const rest =
    topologies.length > shown.length &&
    ` These ${shown.length} hold ${chance(covered)} of the posterior; summary.json has all ${counted(topologies.length, "network")} of the credible set.`;
  const lengths = isTimed
    ? "Heights are posterior means."
    : "Branches are not to scale; the saved networks have their mean lengths.";
  return [
    paragraph([
      "An arrow runs from a hybrid's minor parent to the hybrid, with its mean inheritance γ and, in brackets, the probability that a reticulation stands above those taxa; below 0.5 it is dashed. ",
      `A grey number is the probability that a node has just the taxa below that branch, with any that its arrows reach. ${lengths}`,
      rest,
    ]),
    row(figures),
  ];
}

function hybridTable({ hybrids }: NetworkSummary, { taxa, parents }: Ancestry): Content {
  const likely = hybrids.filter(({ probability }) => probability >= LIKELY);
  if (likely.length === 0) return paragraph(`No hybrid has a probability of ${LIKELY} or more.`);
  const rows = likely
    .slice(0, MOST_HYBRIDS)
    .flatMap(({ taxa: members, probability, minorInheritance: { mean, hpd } }) => {
      const set = setOf(taxa, members);
      const hybrid = [
        markup`<b>${names(members)}</b>`,
        chance(probability),
        `${chance(mean)} (${hpd.map((end) => end.toFixed(2)).join("–")})`,
      ];
      return (parents.get(set) ?? [])
        .filter((parent, rank) => rank < 2 || (rank < MOST_PARENTS && parent.probability >= probability / 10))
        .map((parent, rank) => [
          ...(rank === 0 ? hybrid : ["", "", ""]),
          parent.sister === 0n ? "none that was sampled" : names(membersOf(parent.sister).map((leaf) => taxa[leaf])),
          chance(parent.probability),
          chance(parent.inheritance),
        ]);
    });
  return [
    paragraph([
      "From all the samples. A hybrid is named by the taxa below it, and a parent by the clade that is sister to it. A hybrid has two parents, so their probabilities add to about twice its own.",
      likely.length > MOST_HYBRIDS &&
        ` summary.json has ${likely.length - MOST_HYBRIDS} more with a probability of ${LIKELY} or more.`,
    ]),
    table(["Hybrid", ">Probability", ">Minor γ (95% HPD)", "Parent is sister to", ">Probability", ">Mean γ"], rows),
  ];
}

function reticulations({ reticulations: posterior }: NetworkSummary, findings: NetworkFindings): Content {
  const { chances, isExact } = findings.prior();
  const svg = distributionChart("Number of reticulations", 0, [
    { ...PRIOR, chances },
    { ...POSTERIOR, chances: posterior },
  ]);
  const limit = posterior.length - 1;
  return figure("reticulations", svg, [
    `The prior is the model's own, summed over all networks, which is not the bare Poisson. ${isExact ? "It is exact." : "With a diameter prior it is estimated from a short chain."}`,
    limit > 0 &&
      posterior[limit] > Math.max(0.1, chances[limit]) &&
      markup` <b>The posterior reaches the limit of ${limit}:</b> raise prior.maxReticulations to see whether the data want more.`,
  ]);
}

function backbone(ancestry: Ancestry): Content {
  const { clades, links } = backboneOf(ancestry);
  const arrows = links
    .filter(({ probability }) => probability >= LIKELY)
    .slice(0, MOST_LINKS)
    .map((link) => ({
      ...link,
      label: `γ ${chance(link.inheritance)} (${chance(link.probability)})`,
      weight: link.probability,
    }));
  const supportOf = (clade: bigint) => (clade === clades.at(-1) ? undefined : chance(ancestry.clades.get(clade) ?? 0));
  const svg = diagramSvg(cladeDiagram(ancestry.taxa, clades, supportOf, arrows), { title: "Backbone tree" });
  return figure(
    "backbone",
    svg,
    `The consensus of all the samples' trees of major edges, with each clade's probability. An arrow is another parent of a clade, with its mean γ and, in brackets, its probability (${LIKELY} or more). Arrows may be alternatives to each other.`,
  );
}
