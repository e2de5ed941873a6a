import { type Budget, bytesOf } from "./budget.ts";
import type { Clades } from "./clades.ts";
import { Forest } from "./forest.ts";
import { lineageCounts, type Space } from "./space.ts";
import { uncoalesce } from "./uncoalesce.ts";

/** The single coalescences on one slot of a space: forest f leads to `next[k]` by `pairs[k]`, for k from `starts[f]` to `starts[f + 1]`. */
export interface Coalescences {
  /** For each forest, its lineages on the slot. */
  readonly lineages: Uint8Array;
  readonly starts: Int32Array;
  readonly next: Int32Array;
  readonly pairs: Uint16Array;
  readonly bytes: number;
}

export function coalescencesOn(clades: Clades, { forests }: Space, slot: number, budget: Budget): Coalescences {
  const links: number[] = [];
  const starts = new Int32Array(forests.size + 1);
  const earlier = new Forest(clades);
  let later = 0;
  const link = (pairs: number) => {
    const source = forests.find(earlier);
    if (source < 0) return;
    links.push(source, later, pairs);
    starts[source]++;
  };
  for (; later < forests.size; later++) {
    uncoalesce(clades, forests, later, slot, earlier, link);
    if (later % 1024 === 0) budget.allow(2 * links.length);
  }
  for (let index = 1; index <= forests.size; index++) starts[index] += starts[index - 1];
  const next = new Int32Array(links.length / 3);
  const pairs = new Uint16Array(links.length / 3);
  for (let i = 0; i < links.length; i += 3) {
    const k = --starts[links[i]];
    next[k] = links[i + 1];
    pairs[k] = links[i + 2];
  }
  const lineages = lineageCounts(clades, forests, slot);
  return { lineages, starts, next, pairs, bytes: bytesOf(lineages, starts, next, pairs) };
}
