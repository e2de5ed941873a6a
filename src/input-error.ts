import { closest, distance } from "fastest-levenshtein";

/** A position in a text file; both count from 1. */
export interface Place {
  readonly line: number;
  readonly column?: number;
}

/** A fault in what the user gave. The problem is a sentence or two with the cause and the remedy. */
export class InputError extends Error {
  override readonly name = "InputError";

  constructor(
    readonly problem: string,
    readonly place?: Place,
    readonly file?: string,
  ) {
    const where = [file, place && `line ${place.line}`, place?.column && `column ${place.column}`].filter(Boolean);
    super(where.length > 0 ? `${where.join(", ")}: ${problem}` : problem);
  }
}

/** Runs `read`, and names the file in an InputError that does not name one yet. */
export function inFile<T>(file: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (error instanceof InputError && error.file === undefined) throw new InputError(error.problem, error.place, file);
    throw error;
  }
}

/** A user's text, made safe and short enough to stand in a one-line message. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 57)}...` : text);
}

/** ` Did you mean "x"?` for the known name nearest to a mistyped one, or "" when none is near. */
export function suggestion(name: string, known: readonly string[]): string {
  if (known.length === 0) return "";
  const lowered = known.map((each) => each.toLowerCase());
  const nearest = closest(name.toLowerCase(), lowered);
  const isNear = distance(name.toLowerCase(), nearest) <= Math.max(2, name.length / 2);
  return isNear ? ` Did you mean ${quoted(known[lowered.indexOf(nearest)])}?` : "";
}
