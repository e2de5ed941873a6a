/** A NEXUS file of some rows of calls, by the individual's name. */
export function nexusOf(rows) {
  const entries = Object.entries(rows);
  const matrix = entries.map(([name, calls]) => `${name} ${calls}\n`).join("");
  return `#NEXUS\nbegin data;\ndimensions ntax=${entries.length} nchar=${entries[0][1].length};\nmatrix\n${matrix};\nend;\n`;
}

/** A VCF. A record is "chromosome position ID REF ALT FILTER" and then the genotypes. */
export function vcfOf(samples, records) {
  const lines = records.map((record) => {
    const [chromosome, position, id, ref, alt, filter, ...genotypes] = record.split(" ");
    return [chromosome, position, id, ref, alt, ".", filter, ".", "GT:DP", ...genotypes.map((each) => `${each}:9`)];
  });
  const header = ["#CHROM", "POS", "ID", "REF", "ALT", "QUAL", "FILTER", "INFO", "FORMAT", ...samples];
  return `##fileformat=VCFv4.2\n${[header, ...lines].map((fields) => `${fields.join("\t")}\n`).join("")}`;
}
