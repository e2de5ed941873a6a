import { InputError, quoted } from "../input-error.ts";
import { cellsOf, delimiterOf, type Row, rowsOf } from "./table.ts";

export interface Assignment {
  readonly individual: string;
  readonly species: string;
  readonly line: number;
}

// Headings are compared in lower case, without spaces or punctuation.
const SPECIES_HEADINGS = [
  /^species(?:id|name|label|code)?$/,
  /^(?:sp|pop|population|group|clade|lineage|taxon)s?(?:id|name)?$/,
];
const INDIVIDUAL_HEADING =
  /^(?:ind|indiv|individual|sample|specimen|accession|voucher|isolate|strain|allele|gene|tip|leaf|trait|taxon|taxa|id|name|label)s?(?:id|name|label|code)?$/;
/** A header is looked for below this many lines of title at most. */
const MAX_TITLE_ROWS = 5;
const MAX_CHARACTERS = 5_000_000;

/** Each species' individuals, in the file's order, from a table of individual and species or from ASTRAL's lists. */
export function readTaxonMap(text: string): Map<string, string[]> {
  const map = new Map<string, string[]>();
  for (const { individual, species } of readAssignments(text)) {
    if (!map.has(species)) map.set(species, []);
    map.get(species)?.push(individual);
  }
  return map;
}

/** The same, as each individual once, with its line. */
export function readAssignments(text: string): Assignment[] {
  if (text.length > MAX_CHARACTERS)
    throw new InputError(
      `A taxon map may hold up to ${MAX_CHARACTERS / 1e6} MB. Give a table of individual and species.`,
    );
  const rows = rowsOf(text).map(({ text: each, line }) => ({ text: withoutComment(each), line }));
  const isLists =
    rows.filter((row) => /^[^:\t,;]+:(?:\s|[^\t]*$)/.test(row.text.replace(/"[^"]*"/g, "x").trim())).length >
    rows.length / 2;
  const assignments = isLists ? withoutTitle(rows).flatMap(fromLists) : fromTable(rows);
  refuseNearDuplicates(assignments);
  const known = new Map<string, Assignment>();
  for (const assignment of assignments) {
    const { individual, species, line } = assignment;
    const earlier = known.get(individual);
    if (earlier?.species === species) continue;
    if (earlier) {
      throw new InputError(
        `${quoted(individual)} is under ${quoted(species)} here and under ${quoted(earlier.species)} on line ` +
          `${earlier.line}. Give each individual one species; in a table, the individual comes first.`,
        { line },
      );
    }
    known.set(individual, assignment);
  }
  if (known.size === 0)
    throw new InputError("The taxon map is empty. Give a line for each individual, with its species.");
  return [...known.values()];
}

/** Only a "#" that stands alone starts a comment after the cells, so that "MVZ #12" can be a name. */
function withoutComment(text: string): string {
  return text.split(/\s#\s/, 1)[0];
}

/** A slip such as "alba" for "Alba" would add a species. Short codes such as Ab and AB may well be meant. */
function refuseNearDuplicates(assignments: readonly Assignment[]): void {
  const spellings = new Map<string, string>();
  for (const { species, line } of assignments) {
    const plain = species.normalize("NFKC").toLowerCase().replace(/\.$/, "");
    const earlier = spellings.get(plain) ?? species;
    if (earlier !== species && plain.length > 3) {
      const problem = `The species ${quoted(species)} is nearly the same as ${quoted(earlier)}.`;
      throw new InputError(`${problem} Spell them alike, or give them clearly different names.`, { line });
    }
    spellings.set(plain, species);
  }
}

function withoutTitle(lists: readonly Row[]): readonly Row[] {
  return !lists[0].text.includes(":") && lists[1].line > lists[0].line + 1 ? lists.slice(1) : lists;
}

/** ASTRAL's `species:a,b`; PhyloNet's `<species:a,b;other:c>` differs only in its punctuation. */
function fromLists({ text, line }: Row): Assignment[] {
  const lists = text.trim().replace(/^<|>$/g, "").split(";");
  return lists
    .filter((list) => list.trim() !== "")
    .flatMap((list) => {
      const colon = list.indexOf(":");
      const [species] = cellsOf({ text: list.slice(0, Math.max(colon, 0)), line }, ":");
      const members = list.slice(colon + 1);
      const individuals = cellsOf({ text: members, line }, members.includes(",") ? "," : " ").filter(Boolean);
      if (!species || individuals.length === 0) {
        throw new InputError(`${quoted(list)} is not a species with its individuals. Write it like A:a1,a2.`, { line });
      }
      return individuals.map((individual) => ({ individual, species, line }));
    });
}

function fromTable(rows: readonly Row[]): Assignment[] {
  const delimiter = delimiterOf(rows);
  const table = rows.map((row) => {
    const cells = cellsOf(row, delimiter);
    // Tables typed by hand mix tabs and spaces.
    return delimiter === "\t" && !row.text.includes("\t") ? cellsOf(row, " ") : cells;
  });
  const headers = table.slice(0, MAX_TITLE_ROWS + 1).map(columnsNamedBy);
  const headerRow = headers.findLastIndex(Boolean);
  const columns = headers[headerRow] ?? { individual: 0, species: 1 };
  const width = table[headerRow]?.length ?? 2;
  const first = headerRow >= 0 ? headerRow + 1 : Number(startsWithTitle(rows, table));
  return rows.slice(first).map(({ text, line }, index) => {
    // Without a header to give columns a meaning, a run of tabs only lines the names up.
    const cells = headerRow < 0 ? table[first + index].filter(Boolean) : table[first + index];
    const individual = cells[columns.individual];
    const species = cells[columns.species];
    if (!individual || !species) {
      throw new InputError(`${quoted(text.trim())} lacks an individual or a species. Give both on each line.`, {
        line,
      });
    }
    if (cells.length > width) {
      throw new InputError(
        `${quoted(text.trim())} has ${cells.length} cells, not ${width}. Put names that hold spaces in quotes, or ` +
          'add a header that names the columns, with "individual" and "species" among them.',
        { line },
      );
    }
    return { individual, species, line };
  });
}

function columnsNamedBy(cells: readonly string[]): { individual: number; species: number } | undefined {
  const headings = cells.map((cell) => cell.toLowerCase().replace(/[\s_.-]/g, ""));
  for (const pattern of SPECIES_HEADINGS) {
    const species = headings.findLastIndex((heading) => pattern.test(heading));
    if (species < 0) continue;
    const individual = headings.findIndex((heading, column) => column !== species && INDIVIDUAL_HEADING.test(heading));
    if (individual >= 0) return { individual, species };
    if (headings.length === 2 && /^(?:species|population)/.test(headings[species])) {
      return { individual: 1 - species, species };
    }
  }
  return undefined;
}

/** A title is set off by a blank line, or has several words and does not end in a species' name. */
function startsWithTitle(rows: readonly Row[], [top, ...rest]: readonly (readonly string[])[]): boolean {
  if (rest.length === 0 || top.length === 2 || rest[0].length !== 2) return false;
  if (rows[1].line > rows[0].line + 1) return true;
  const words = top.join(" ");
  const isDelimitedAlike = top.length > 2 && delimiterOf([rows[0]]) === delimiterOf([rows[1]]);
  return words.includes(" ") && !isDelimitedAlike && !rest.some((cells) => words.endsWith(` ${cells[1]}`));
}
