import { type Clades, LEAF, MEMBER, PIECE } from "./clades.ts";
import { type Forest, type ForestSet, groupEnd, SLOT_BITS, SLOT_MASK } from "./forest.ts";

/**
 * Builds in `earlier` each forest from which one coalescence on `slot` leads to forest `index`, and calls `visit` with
 * the number of pairs of lineages whose coalescence would do so.
 */
export function uncoalesce(
  clades: Clades,
  forests: ForestSet,
  index: number,
  slot: number,
  earlier: Forest,
  visit: (pairs: number) => void,
): void {
  const { kinds, parts, openings } = clades;
  const { tokens } = forests;
  const from = forests.starts[index];
  const to = forests.starts[index + 1];

  for (let i = from; i < to; i++) {
    const clade = tokens[i] >> SLOT_BITS;
    if (kinds[clade] !== PIECE) {
      if (kinds[clade] === LEAF || (tokens[i] & SLOT_MASK) !== slot) continue;
      earlier.copy(tokens, from, to, i);
      for (const part of openings[clade]) earlier.push(part, slot);
      visit(1);
      continue;
    }

    const end = groupEnd(clades, tokens, i, to);
    let firstMember = i;
    let piecesHere = 0;
    let pieceHere = -1;
    for (; kinds[tokens[firstMember] >> SLOT_BITS] !== MEMBER; firstMember++) {
      if ((tokens[firstMember] & SLOT_MASK) !== slot) continue;
      piecesHere++;
      pieceHere = firstMember;
    }
    const pieces = firstMember - i;
    i = end - 1;
    if (piecesHere === 0) continue;

    // The last event either merged two pieces...
    if (pieces < end - firstMember) {
      earlier.copy(tokens, from, to);
      earlier.push(clade, slot);
      visit((piecesHere * (piecesHere + 1)) / 2);
    }
    // ...or finished a member, which is then a piece by itself.
    for (let member = firstMember; member < end && pieces > 1; member++) {
      const child = parts[tokens[member] >> SLOT_BITS][0];
      if (kinds[child] === LEAF) continue;
      earlier.copy(tokens, from, to, member, pieceHere);
      for (const part of openings[child]) earlier.push(part, slot);
      visit(1);
    }
  }
}
