import { isDeepStrictEqual } from "node:util";
import { type Network, networkSchema } from "../../phylo/network.ts";
import { networkFeatures, summarizeNetworks } from "../../summary/networks.ts";
import type { ModelFamily } from "../family.ts";
import { isNetworkText } from "../shared/network-source.ts";
import { createModel } from "./model.ts";
import { prepare } from "./prepare.ts";
import { score } from "./score.ts";
import { type Problem, problemSchema, type Settings, settingsSchema } from "./settings.ts";

/** Rooted gene-tree topologies under the multispecies network coalescent (Wen, Yu and Nakhleh 2016). */
export const geneTrees: ModelFamily<Settings, Problem, Network> = {
  settings: settingsSchema,
  textKeys: ["data", "taxa", "outgroup", "start"],
  mapPaths: (settings, change) => ({
    ...settings,
    data: typeof settings.data === "string" ? change(settings.data) : settings.data.map(change),
    ...(typeof settings.taxa === "string" && { taxa: change(settings.taxa) }),
    ...(settings.start !== undefined && !isNetworkText(settings.start) && { start: change(settings.start) }),
  }),
  problem: problemSchema,
  state: networkSchema,
  prepare,
  score,
  isSameProblem: (a, b) => isDeepStrictEqual({ ...a, blocks: 1 }, { ...b, blocks: 1 }),
  create: createModel,
  features: (_, text) => networkFeatures(text),
  summarize: ({ prior }, runs) => summarizeNetworks(runs, prior.maxReticulations),
};
