import { factorialHmm } from "./factorial-hmm/family.ts";
import type { ModelFamily } from "./family.ts";
import { geneTrees } from "./gene-trees/family.ts";
import { markers } from "./markers/family.ts";
import { networkHmm } from "./network-hmm/family.ts";

/** The values that `model` can take. */
export const families: ReadonlyMap<string, ModelFamily> = new Map<string, ModelFamily>([
  ["gene-trees", geneTrees],
  ["markers", markers],
  ["network-hmm", networkHmm],
  ["factorial-hmm", factorialHmm],
]);

export function familyOf(model: string): ModelFamily {
  const family = families.get(model);
  if (!family) throw new Error(`This version of phyloweave has no model named ${JSON.stringify(model)}.`);
  return family;
}
