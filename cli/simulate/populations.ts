import { readNetworkWithThetas } from "../../src/formats/thetas.ts";
import type { ReadText } from "../../src/models/family.ts";
import { withNetworkText } from "../../src/models/shared/network-source.ts";
import { completePopulations, heightsOf } from "../../src/models/timed/given-network.ts";
import { warn } from "../print.ts";

/** The timed network to simulate on; `theta` replaces its own. */
export function readPopulations(source: string, read: ReadText, theta?: number) {
  return withNetworkText(source, read, (text) => {
    const named = readNetworkWithThetas(text);
    const populations = completePopulations(named, theta ?? "branch");
    const { fault } = heightsOf(named.taxa, populations);
    if (fault) warn(`The lengths are used as given, though ${fault}.`);
    return { taxa: named.taxa, populations };
  });
}
