import { type Document, isMap, isNode, isScalar, LineCounter, parseDocument, visit } from "yaml";
import { InputError, type Place } from "../input-error.ts";

const MAX_CHARACTERS = 5_000_000;

/** A YAML or JSON text that remembers where each key stands. */
export class YamlDocument {
  private readonly lines = new LineCounter();
  private readonly document: Document;

  constructor(text: string) {
    if (text.length > MAX_CHARACTERS)
      throw new InputError("This is too long to be an analysis file. Name a data file in one, under data.");
    this.document = parseDocument(text, { lineCounter: this.lines, prettyErrors: false, stringKeys: true });
    const [error] = this.document.errors;
    if (error) {
      const cause =
        error.code === "DUPLICATE_KEY"
          ? "A key is given twice. Keep one."
          : `This is not valid YAML or JSON: ${error.message}.`;
      throw new InputError(cause, this.placeAt(error.pos[0]));
    }
  }

  /** Makes every value under a key the text that was typed, so that a taxon may be called 007, 1e5 or null. */
  keepAsText(key: string): void {
    const value = this.document.get(key, true);
    if (!isNode(value)) return;
    visit(value, {
      Scalar(_, scalar) {
        if (scalar.source && !(scalar === value && scalar.value === null)) scalar.value = scalar.source;
      },
    });
  }

  set(path: readonly string[], yaml: string): void {
    const value = new YamlDocument(yaml).document.contents;
    path.forEach((_, depth) => {
      const parent = path.slice(0, depth);
      if (depth > 0 && !isMap(this.document.getIn(parent, true)))
        this.document.setIn(parent, this.document.createNode({}));
    });
    this.document.setIn(path, value);
  }

  get isMap(): boolean {
    return isMap(this.document.contents);
  }

  get(key: string): unknown {
    return this.document.get(key);
  }

  /** The plain value. A key with nothing after it counts as left out. */
  value(): unknown {
    try {
      return this.document.toJS({ reviver: (_, value) => (value === null ? undefined : value) });
    } catch (error) {
      throw new InputError(`This is not valid YAML: ${(error as Error).message}.`);
    }
  }

  /** Where the deepest key of the path that the text has stands. */
  placeOf(path: readonly PropertyKey[]): Place | undefined {
    for (let depth = path.length; depth > 0; depth--) {
      const parent = this.document.getIn(path.slice(0, depth - 1), true);
      const key = isMap(parent)
        ? parent.items.find((pair) => isScalar(pair.key) && pair.key.value === path[depth - 1])?.key
        : undefined;
      if (isScalar(key) && key.range) return this.placeAt(key.range[0]);
    }
    return undefined;
  }

  private placeAt(offset: number): Place {
    const { line, col } = this.lines.linePos(offset);
    return { line, column: col };
  }
}
