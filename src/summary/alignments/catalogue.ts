import type { SampleReader, WrittenTree } from "../../models/alignments/sample-line.ts";
import { type BinaryTree, unrootedKey } from "../../models/alignments/trees/binary-tree.ts";

/** What counts as one tree in a summary. */
export interface Catalogue {
  /** The trees that are listed, visited or not, in this order and under the keys 0, 1... Others follow by inclusion. */
  readonly listed: readonly BinaryTree[];
  keyOf(tree: WrittenTree, reader: SampleReader): string;
}

/** Each candidate is a tree of its own. */
export function listedCatalogue(listed: readonly BinaryTree[]): Catalogue {
  return { listed, keyOf: ({ candidate }) => String(candidate) };
}

/** Candidates with one unrooted topology are one tree, as the data cannot place a root. */
export function topologyCatalogue(): Catalogue {
  const keys = new Map<string, string>();
  return {
    listed: [],
    keyOf(tree, reader) {
      const key = keys.get(tree.shape) ?? unrootedKey(reader.tree(tree));
      keys.set(tree.shape, key);
      return key;
    },
  };
}
