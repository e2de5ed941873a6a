import { distributionChart, shareChart } from "../drawing/bars.ts";
import { withSeparators } from "../drawing/chart.ts";
import { cladeDiagram } from "../drawing/clade-tree.ts";
import { diagramSvg } from "../drawing/diagram-svg.ts";
import { type Content, markup } from "../drawing/markup.ts";
import { diagramOf } from "../drawing/network-svg.ts";
import { PALETTE } from "../drawing/svg.ts";
import { readNetwork } from "../formats/rich-newick.ts";
import { leafSets, setOf } from "../phylo/topology.ts";
import type { AlignmentSummary } from "../summary/alignments/summary.ts";
import type { AlignmentFindings } from "../summary/findings.ts";
import { chance, figure, LIKELY, names, POSTERIOR, PRIOR, paragraph, percent, row, section, table } from "./parts.ts";
import { binned, MOST_BINS, siteTracks } from "./site-tracks.ts";

const MOST_TREES = 6;
const MOST_INCLUSIONS = 15;
const MOST_TRANSFERS = 10;
const MOST_BREAKPOINTS = 30;
const OTHERS = "#999999";

/** The answer of a model on an alignment. A tree's number is its place in summary.json and sites.tsv. */
export function alignmentSections(summary: AlignmentSummary, findings: AlignmentFindings): Content {
  const trees = summary.trees.map((tree, index) => ({ ...tree, number: index + 1, values: findings.trees[index] }));
  const isSeen = (values: Float64Array) => binned(values).some(({ mean }) => mean >= LIKELY);
  const main = trees
    .toSorted((a, b) => b.siteShare - a.siteShare)
    .filter(({ values }, rank) => values && (rank === 0 || isSeen(values)))
    .slice(0, MOST_TREES)
    .map((tree, rank) => ({ ...tree, name: `Tree ${tree.number}`, colour: PALETTE[rank] }));

  const drawTrees = () =>
    main.map(({ tree, number, name, colour, siteShare, inclusion }) => {
      const named = readNetwork(tree);
      const unit = findings.unit;
      const svg = diagramSvg(diagramOf(named), { title: name, colour, unit });
      const selected = findings.priors.treeCounts && `, inclusion ${chance(inclusion)}`;
      return figure(
        `tree-${number}`,
        svg,
        markup`<b>${name}</b>: ${percent(siteShare)} of the sites${selected}.`,
        named,
      );
    });
  const inclusions = () => {
    const rows = trees
      .filter(({ inclusion }) => inclusion > 0)
      .sort((a, b) => b.inclusion - a.inclusion)
      .slice(0, MOST_INCLUSIONS)
      .map(({ number, inclusion }) => ({
        name: `Tree ${number}`,
        colour: main.find((tree) => tree.number === number)?.colour ?? OTHERS,
        share: inclusion,
        figure: chance(inclusion),
      }));
    const caption = "The trees that the search included most often. A tree can be included and have almost no sites.";
    return figure("inclusions", shareChart("Probability of inclusion", rows), caption);
  };
  const counts = (key: "treeCounts" | "rateStates", title: string, file: string) => {
    const [prior, posterior] = [findings.priors[key], summary[key]];
    if (!prior || !posterior) return false;
    const series = [
      { ...PRIOR, chances: prior },
      { ...POSTERIOR, chances: posterior },
    ];
    return figure(file, distributionChart(title, 1, series), `${title}, prior beside posterior.`);
  };
  return [
    section("Trees along the alignment", () => tracks(main, summary, findings)),
    section("The trees", () => [
      paragraph(
        `With their mean branch lengths.${findings.isRooted ? "" : " The data do not place the root, so read them as unrooted."}`,
      ),
      row(drawTrees()),
    ]),
    section("Transfers", () => transfers(summary, findings)),
    row([
      section("Breakpoints", () => breakpoints(summary)),
      section("How many rates", () => counts("rateStates", "Number of rate states", "rate-states")),
    ]),
    section(
      "Selection of trees (SSVS)",
      () =>
        findings.priors.treeCounts &&
        row([inclusions(), counts("treeCounts", "Number of included trees", "tree-counts")]),
    ),
  ];
}

const bestBreakpoints = ({ breakpoints }: AlignmentSummary) =>
  breakpoints
    .toSorted((a, b) => b.probability - a.probability)
    .slice(0, MOST_BREAKPOINTS)
    .sort((a, b) => a.site - b.site);

function tracks(
  main: readonly { name: string; colour: string; values: Float64Array | null; siteShare: number }[],
  summary: AlignmentSummary,
  { rates }: AlignmentFindings,
): Content {
  const shown = main.flatMap(({ values, ...tree }) => (values ? { ...tree, values } : []));
  const sites = shown[0].values.length;
  if (main.reduce((sum, { siteShare }) => sum + siteShare, 0) < 0.99) {
    const values = new Float64Array(sites).fill(1);
    for (const tree of shown) for (let site = 0; site < sites; site++) values[site] -= tree.values[site];
    shown.push({ name: "All other trees", colour: OTHERS, values, siteShare: 0 });
  }
  const marked = bestBreakpoints(summary).filter(({ probability }) => probability >= 0.5);
  return figure("sites", siteTracks(shown, rates, marked), [
    `The probability that a site follows each tree${rates ? ", and its mean rate" : ""}.`,
    marked.length > 0 && " Dashed lines are the likeliest breakpoints.",
    sites >= 2 * MOST_BINS &&
      ` A point is the mean of about ${withSeparators(sites / MOST_BINS)} sites; sites.tsv has each one.`,
  ]);
}

function breakpoints(summary: AlignmentSummary): Content {
  const shown = bestBreakpoints(summary);
  if (shown.length === 0) return paragraph("No change of tree stands out.");
  const rows = shown.map(({ site, interval, probability }) => [
    withSeparators(site),
    interval.map((end) => withSeparators(end)).join("–"),
    chance(probability),
  ]);
  const all = summary.breakpoints.length;
  return [
    table([">First site of the new tree", ">95% interval", ">Probability"], rows),
    all > shown.length && paragraph(`These are the likeliest of the ${withSeparators(all)} in summary.json.`),
  ];
}

function transfers({ transfers: all }: AlignmentSummary, { speciesTree, network, priors }: AlignmentFindings): Content {
  if (!all || !speciesTree) return false;
  const shown = all
    .filter(({ probability }) => probability >= LIKELY)
    .sort((a, b) => b.siteShare - a.siteShare)
    .slice(0, MOST_TRANSFERS);
  if (shown.length === 0) return paragraph(`No transfer has a probability of ${LIKELY} or more.`);
  const isSelected = priors.treeCounts !== undefined;
  const { taxa, network: tree } = readNetwork(speciesTree);
  const arrows = shown.map(({ donor, recipient, probability, siteShare }) => ({
    donor: setOf(taxa, donor),
    recipient: setOf(taxa, recipient),
    label: percent(siteShare) + (isSelected ? ` (${chance(probability)})` : ""),
    weight: probability,
  }));
  const svg = diagramSvg(
    cladeDiagram(taxa, leafSets(tree.topology), () => undefined, arrows),
    { title: "Transfers" },
  );
  const caption = `The species tree, and each transfer with the share of the sites that took it${isSelected ? " and, in brackets, its probability; below 0.5 it is dashed" : ""}.`;
  const rows = shown.map(({ donor, recipient, probability, siteShare }) => [
    names(donor),
    names(recipient),
    percent(siteShare),
    ...(isSelected ? [chance(probability)] : []),
  ]);
  return row([
    figure("transfers", svg, caption, network === undefined ? undefined : readNetwork(network)),
    table(["Donor", "Recipient", ">Sites", ...(isSelected ? [">Probability"] : [])], rows),
  ]);
}
