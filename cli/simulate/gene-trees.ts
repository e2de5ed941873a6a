import type { Command } from "commander";
import { readText } from "../../coordinator/files.ts";
import { writeTree } from "../../src/formats/newick.ts";
import { Random, Stream } from "../../src/mcmc/random.ts";
import { nameAlleles } from "../../src/models/gene-trees/alleles.ts";
import { completeNetwork } from "../../src/models/gene-trees/given-network.ts";
import { simulateGeneTree } from "../../src/models/gene-trees/simulate.ts";
import { withNetwork } from "../../src/models/shared/network-source.ts";
import { jsonOption, repeated, seedOption, wholeNumber } from "../options.ts";
import { drawSeed, writeSimulated } from "./output.ts";

interface Flags {
  network: string;
  loci: number;
  alleles?: string[];
  seed?: number;
  out?: string;
  json?: boolean;
}

export function addSimulateGeneTrees(simulate: Command): void {
  simulate
    .command("gene-trees")
    .description("rooted gene-tree topologies under the multispecies network coalescent, one a line")
    .requiredOption("--network <network>", "a file, or Rich Newick text, with lengths in coalescent units")
    .option("--loci <n>", "how many trees", wholeNumber(1), 100)
    .option("--alleles <n|SPECIES=n>", "alleles of each species, or of one; may be repeated (default: 1)", repeated)
    .option("--out <file>", "write here instead of stdout")
    .addOption(seedOption())
    .addOption(jsonOption())
    .action(simulateGeneTrees);
}

async function simulateGeneTrees(flags: Flags): Promise<void> {
  const { loci, out, json } = flags;
  const { taxa, alleles, network } = withNetwork(flags.network, readText, (named) => {
    const alleles = nameAlleles(named.taxa, flags.alleles ?? []);
    return {
      taxa: named.taxa,
      alleles,
      network: completeNetwork(
        named,
        alleles.map((names) => names.length),
      ),
    };
  });
  const seed = flags.seed ?? drawSeed();

  function* text(): Generator<string> {
    const random = new Random(seed, Stream.simulation);
    if (json)
      yield `{"seed":${seed},"taxa":${JSON.stringify(Object.fromEntries(taxa.map((name, leaf) => [name, alleles[leaf]])))},"trees":[\n`;
    for (let locus = 1; locus <= loci; locus++) {
      const tree = writeTree(simulateGeneTree(network, alleles, random));
      yield json ? `${JSON.stringify(tree)}${locus < loci ? "," : "]}"}\n` : `${tree}\n`;
    }
  }
  await writeSimulated(text(), out);
}
