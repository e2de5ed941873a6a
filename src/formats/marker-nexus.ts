import { InputError, quoted } from "../input-error.ts";
import { type MarkerMatrix, MISSING } from "./marker-matrix.ts";
import { writeName } from "./newick-writer.ts";
import { type NexusCommand, readNexus, scanBody } from "./nexus.ts";
import type { Scanner } from "./scanner.ts";

/** An individual's calls, in the runs of characters that the file has them in. */
interface Row {
  readonly runs: { readonly offset: number; readonly text: string }[];
  readonly offset: number;
  length: number;
}

/** The `key=value` pairs of a DIMENSIONS or FORMAT command; a key alone has the value "yes". */
function optionsOf(commands: readonly NexusCommand[], keyword: string): Map<string, string> {
  const bodies = commands.filter((command) => command.keyword === keyword).map(({ body }) => body);
  const pairs = bodies
    .join(" ")
    .replace(/\[[^\]]*\]/g, " ")
    .matchAll(/(\w+)(?:\s*=\s*(?:["'\u201c\u2018]([^"'\u201d\u2019]*).|([^\s;]+)))?/g);
  return new Map([...pairs].map(([, key, inQuotes, bare]) => [key.toLowerCase(), inQuotes ?? bare ?? "yes"]));
}

/** The matrix of a DATA or CHARACTERS block, with a digit for each call. The declared type and symbols do not count. */
export function readNexusMarkers(text: string): MarkerMatrix {
  const blocks = readNexus(text);
  const [block, second] = blocks.filter(({ commands }) => commands.some(({ keyword }) => keyword === "matrix"));
  if (!block) throw new InputError("This NEXUS file has no MATRIX. Give the calls in a DATA or CHARACTERS block.");
  if (second) throw new InputError("A second block with a MATRIX starts here. Keep one.", second.place);
  const matrix = block.commands.find(({ keyword }) => keyword === "matrix") as NexusCommand;
  const taxaCommands = blocks.find(({ name }) => name === "taxa")?.commands ?? [];
  const dimensions = optionsOf([...taxaCommands, ...block.commands], "dimensions");
  const format = optionsOf(block.commands, "format");
  const isSet = (key: string) => format.has(key) && !/^(no|false)$/i.test(format.get(key) ?? "");
  if (isSet("transpose"))
    throw new InputError("The matrix is transposed. Save it with a row for each individual.", matrix.place);
  const unknown = `?-${format.get("missing") ?? ""}${format.get("gap") ?? ""}`;
  const sites = dimensions.has("nchar") ? Number(dimensions.get("nchar")) : undefined;

  const scanner = scanBody(matrix);
  const match = format.get("matchchar") ?? "";
  const rows = readRows(scanner, sites, isSet("interleave"), unknown + match);
  const individuals = [...rows.keys()];
  const declared = Number(dimensions.get("ntax") ?? individuals.length);
  const width = sites ?? rows.get(individuals[0])?.length ?? 0;
  for (const [name, { length, offset }] of rows) {
    if (length === width) continue;
    const expected = sites === undefined ? `the first row has ${width}` : `NCHAR is ${dimensions.get("nchar")}`;
    throw scanner.fault(
      `${quoted(name)} has ${length} calls, and ${expected}. Correct one of them, and put a name that holds spaces in single quotes.`,
      offset,
    );
  }
  if (declared !== individuals.length || declared === 0) {
    const problem = `The matrix has ${individuals.length} individuals, and NTAX is ${dimensions.get("ntax") ?? "not given"}.`;
    throw new InputError(`${problem} Correct one of them; the file may be cut off.`, matrix.place);
  }

  const calls = new Uint8Array(width * individuals.length);
  const ordered = [...rows.values()];
  ordered.forEach(({ runs }, individual) => {
    let site = 0;
    for (const { text, offset } of runs) {
      for (let i = 0; i < text.length; i++, site++) {
        const [mark, first] = [text[i], site * individuals.length];
        if (unknown.includes(mark)) calls[first + individual] = MISSING;
        else if (mark >= "0" && mark <= "9") calls[first + individual] = Number(mark);
        else if (mark === match && individual > 0) calls[first + individual] = calls[first];
        else {
          throw scanner.fault(
            `${quoted(individuals[individual])} has ${quoted(mark)} at site ${site + 1}. Write a call as its number of copies of allele 1, or ? if it is missing. For nucleotides, give a VCF.`,
            offset + i,
          );
        }
      }
    }
  });
  const locate = (site: number, individual: number) => {
    let rest = site;
    for (const { text, offset } of ordered[individual].runs) {
      if (rest < text.length) return { place: scanner.place(offset + rest), site: `site ${site + 1}` };
      rest -= text.length;
    }
    return { place: matrix.place, site: `site ${site + 1}` };
  };
  return { individuals, sites: width, calls, locate };
}

/** A row that is not interleaved may go on over further lines, until it has all its sites. */
function readRows(scanner: Scanner, sites: number | undefined, interleaved: boolean, marks: string): Map<string, Row> {
  const rows = new Map<string, Row>();
  const isCalls = (word: string) => [...word].every((mark) => (mark >= "0" && mark <= "9") || marks.includes(mark));
  const skip = () => {
    const from = scanner.offset;
    for (scanner.skip(); scanner.take(","); ) scanner.skip();
    return scanner.text.slice(from, scanner.offset).includes("\n");
  };
  const atEnd = () => scanner.next === "" || scanner.next === ";";

  for (skip(); !atEnd(); ) {
    const offset = scanner.offset;
    const name = scanner.name("[;,");
    const row = rows.get(name) ?? { runs: [], offset, length: 0 };
    if (rows.has(name) && row.length >= (sites ?? (interleaved ? Infinity : 0)))
      throw scanner.fault(`${quoted(name)} has a second row. Give each individual its own name.`, offset);
    rows.set(name, row);
    for (let onNewLine = skip(); !atEnd(); onNewLine = skip()) {
      const start = scanner.offset;
      const text = scanner.word("[;,");
      const continues = row.length === 0 || (!interleaved && row.length < (sites ?? 0));
      if (onNewLine && !(continues && isCalls(text))) {
        scanner.offset = start;
        break;
      }
      row.runs.push({ offset: start, text });
      row.length += text.length;
    }
  }
  return rows;
}

/** A DATA block that PhyloNet and SNAPP read too. Each row is a string of digits. */
export function* writeNexusMarkers(rows: ReadonlyMap<string, string>, largestCall: number): Generator<string> {
  const symbols = "0123456789".slice(0, Math.max(2, largestCall) + 1);
  const [first] = rows.values();
  yield `#NEXUS\nBEGIN DATA;\nDIMENSIONS ntax=${rows.size} nchar=${first.length};\n`;
  yield `FORMAT datatype=standard symbols="${symbols}" missing=? gap=-;\nMATRIX\n`;
  for (const [name, calls] of rows) yield `${writeName(name)} ${calls}\n`;
  yield ";\nEND;\n";
}
