/**
 * The copies of allele 1 at each name of a gene tree; an individual's lineages share its name. Allele 0 mutates at rate
 * 1/(2·pi0) and allele 1 at 1/(2·(1 − pi0)), one event at a time.
 */
export function drawCopies(root, pi0, random) {
  const copies = {};
  const meanWaits = [2 * pi0, 2 * (1 - pi0)];
  const descend = ({ name, children, length }, inherited) => {
    let allele = inherited;
    for (let at = random.exponential(meanWaits[allele]); at < length; at += random.exponential(meanWaits[allele]))
      allele = 1 - allele;
    if (children) for (const child of children) descend(child, allele);
    else copies[name] = (copies[name] ?? 0) + allele;
  };
  descend(root, random.uniform() < pi0 ? 0 : 1);
  return copies;
}

/** NEXUS. Each site has a call for each individual's name, or lacks it. */
export function writeMarkers(individuals, sites) {
  const rows = individuals.map((name) => `${name} ${sites.map((calls) => calls[name] ?? "?").join("")}\n`);
  const dimensions = `dimensions ntax=${individuals.length} nchar=${sites.length};`;
  return `#NEXUS\nbegin data;\n${dimensions}\nformat missing=?;\nmatrix\n${rows.join("")};\nend;\n`;
}
