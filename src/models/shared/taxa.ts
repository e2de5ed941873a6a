import { z } from "zod";
import { readTaxonMap } from "../../formats/taxon-map.ts";
import { InputError, inFile, type Place, quoted, suggestion } from "../../input-error.ts";
import type { ReadText } from "../family.ts";

export const nameSchema = z.string().min(1).normalize("NFC");

const individualsRule = "must be all or a whole number of at least 1";

/** The keys that say which individuals are used, and to which species each belongs. */
export const taxaSettings = z.object({
  taxa: z
    .union(
      [
        z.string().min(1),
        z.record(nameSchema, z.union([z.array(nameSchema).min(1), nameSchema.transform((name) => [name])])),
      ],
      "must be the path of a table, or a map such as {A: [A1, A2], B: [B1]}",
    )
    .optional(),
  unmapped: z.enum(["error", "drop"]).default("error"),
  individualsPerSpecies: z.union([z.literal("all"), z.int().min(1, individualsRule)], individualsRule).default("all"),
});

export type TaxaSettings = z.infer<typeof taxaSettings>;

/** Tells the species of each name in the data. */
export class TaxonMap {
  /** The species that the map lists; none when each name is its own species. */
  readonly listed: string[] = [];
  readonly dropped = new Set<string>();
  private readonly species?: Map<string, string>;

  constructor(
    private readonly settings: TaxaSettings,
    read: ReadText,
  ) {
    const { taxa } = settings;
    if (taxa === undefined) return;
    const entries = typeof taxa === "string" ? inFile(taxa, () => readTaxonMap(read(taxa))) : Object.entries(taxa);
    this.species = new Map();
    for (const [species, individuals] of entries) {
      this.listed.push(species);
      for (const individual of individuals) {
        const other = this.species.get(individual);
        if (other !== undefined) {
          throw new InputError(
            `taxa lists ${quoted(individual)} under ${quoted(other)} and again under ${quoted(species)}. Keep one.`,
          );
        }
        this.species.set(individual, species);
      }
    }
  }

  /** The individuals that the map lists. */
  get individuals(): string[] {
    return [...(this.species?.keys() ?? [])];
  }

  /** Undefined for a name that is to be dropped. */
  speciesOf(name: string, place?: Place): string | undefined {
    const species = this.species ? this.species.get(name) : name;
    if (species !== undefined) return species;
    if (this.settings.unmapped === "error") {
      const nearest = suggestion(name, [...(this.species?.keys() ?? [])]);
      throw new InputError(
        `the name ${quoted(name)} is not listed in taxa.${nearest} Add it there, or set unmapped: drop.`,
        place,
      );
    }
    this.dropped.add(name);
    return undefined;
  }

  /** The individuals to use, given how much data each has: in each species those with the most, and then by name. */
  choose(amounts: ReadonlyMap<string, number>): Set<string> {
    const { individualsPerSpecies } = this.settings;
    const taken = new Map<string | undefined, number>();
    const ranked = [...amounts].sort(([a, first], [b, second]) => second - first || (a < b ? -1 : 1));
    const chosen = ranked.filter(([name]) => {
      const species = this.speciesOf(name);
      const rank = (taken.get(species) ?? 0) + 1;
      taken.set(species, rank);
      return individualsPerSpecies === "all" || rank <= individualsPerSpecies;
    });
    return new Set(chosen.map(([name]) => name));
  }
}

/** A few names for a message, and how many more there are. */
export function someNames(names: Iterable<string>): string {
  const all = [...names];
  return all.slice(0, 5).map(quoted).join(", ") + (all.length > 5 ? ` and ${all.length - 5} more` : "");
}
