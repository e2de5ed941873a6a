import { InputError, quoted } from "../input-error.ts";
import { IUPAC, type Row, withoutBlanks } from "./alignment-rows.ts";
import { type NexusBlock, type NexusCommand, readNexus, scanBody } from "./nexus.ts";
import type { Scanner } from "./scanner.ts";

/** Each DATA or CHARACTERS block's sequences, with the number of sites that it declares. */
export function nexusSequenceBlocks(text: string): { rows: Row[]; sites?: number }[] {
  const blocks = readNexus(text).filter(({ name }) => name === "data" || name === "characters");
  if (blocks.length > 0) return blocks.map(sequencesOf);
  throw new InputError("This NEXUS file holds no alignment. Give one with a DATA or CHARACTERS block.");
}

function sequencesOf({ commands, place }: NexusBlock): { rows: Row[]; sites?: number } {
  const options = new Map(commands.filter(({ keyword }) => /^(format|dimensions)$/.test(keyword)).flatMap(optionsOf));
  const isSet = (key: string) => options.has(key) && options.get(key) !== "no";
  const datatype = options.get("datatype") ?? "dna";
  if (!/^(dna|rna|nucleotide)$/.test(datatype))
    throw new InputError(`The DATATYPE is ${datatype}, and these models are for DNA. Give the nucleotides.`, place);
  if (isSet("transpose") || isSet("nolabels"))
    throw new InputError("This matrix is transposed or has no names. Export it with a named row a sequence.", place);

  const matrix = commands.find(({ keyword }) => keyword === "matrix");
  const sites = Number(options.get("nchar")) || undefined;
  const count = Number(options.get("ntax")) || undefined;
  const rows = matrix ? matrixRows(scanBody(matrix), isSet("interleave"), sites) : [];
  if (rows.length === 0) throw new InputError("This block has no sequences. Add its MATRIX.", place);
  if (count !== undefined && rows.length !== count && rows.every(({ letters }) => letters.length === sites)) {
    const problem = `NTAX is ${count}, but the matrix has ${rows.length} sequences.`;
    throw new InputError(`${problem} Correct it, or restore what is missing.`, place);
  }
  const symbols = new Map([
    [options.get("missing"), "?"],
    [options.get("gap"), "-"],
    [options.get("matchchar"), "."],
  ]);
  const translated = (letters: string) => letters.replace(/[^ACGT]/gi, (one) => symbols.get(one.toLowerCase()) ?? one);
  return { rows: rows.map((row) => ({ ...row, letters: translated(row.letters) })), sites };
}

function optionsOf({ body }: NexusCommand): [string, string][] {
  const found = body
    .replace(/\[[^\]]*\]/g, " ")
    .toLowerCase()
    .matchAll(/([a-z]+)(?:\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s;]+)))?/g);
  return [...found].map(([, key, ...values]) => [key, values.find((value) => value !== undefined) ?? ""]);
}

function matrixRows(scanner: Scanner, interleaved: boolean, sites = 0): Row[] {
  const rows: { name: string; line: number; letters: string }[] = [];
  const named = new Map<string, (typeof rows)[number]>();
  const atEnd = () => scanner.next === "" || scanner.next === ";";
  for (scanner.skip(); !atEnd(); scanner.skip()) {
    const { line } = scanner.place();
    const name = scanner.name(";[").replace(/\s+/g, " ");
    const known = named.get(name);
    // A name that returns to a complete sequence is a repeat, and is reported as one later.
    const row =
      known && (known.letters.length < sites || (interleaved && !sites)) ? known : { name, line, letters: "" };
    if (row !== known) rows.push(row);
    named.set(name, row);
    row.letters += restOfLine(scanner);
    for (scanner.skip(); !interleaved && row.letters.length < sites && !atEnd(); scanner.skip()) {
      const start = scanner.offset;
      const more = scanner.atQuote ? "'" : restOfLine(scanner);
      if (/[^A-Z?.~-]/i.test(more) || row.letters.length + more.length > sites) {
        scanner.offset = start;
        break;
      }
      row.letters += more;
    }
  }
  return rows;
}

/** The letters up to the end of the line, without comments, and with a set such as {AG} as its ambiguity code. */
function restOfLine(scanner: Scanner): string {
  const start = scanner.offset;
  let letters = "";
  do letters += scanner.match(/[^\n;[]*/y)?.[0];
  while (scanner.match(/\[(?:[^[\]]|\[[^\]]*\])*\]/y));
  return withoutBlanks(letters).replace(/[{(]([^})]*)[})]/g, (set, members: string) => {
    const codes = [...members.toUpperCase().replaceAll("U", "T").replaceAll(",", "")].map((one) => IUPAC.indexOf(one));
    if (codes.includes(-1)) throw scanner.fault(`${quoted(set)} is not a set of bases. Write it like {AG}.`, start);
    return IUPAC[codes.reduce((all, code) => all | code, 0)];
  });
}
