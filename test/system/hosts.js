import { execFileSync, spawnSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { onTestFinished } from "vitest";
import { launch } from "../support/command.js";

const ip = (command) => execFileSync("ip", command.split(" "));

/** Hosts in network namespaces of their own, joined by a bridge in yet another. Nothing leads out of them. */
export function makeHosts(names) {
  const prefix = `phyloweave-${randomBytes(3).toString("hex")}`;
  const addNamespace = (name) => {
    ip(`netns add ${prefix}-${name}`);
    onTestFinished(() => ip(`netns delete ${prefix}-${name}`));
    return `${prefix}-${name}`;
  };
  const hub = addNamespace("hub");
  ip(`-n ${hub} link add name switch up type bridge`);

  return names.map((name, i) => {
    const namespace = addNamespace(name);
    const address = `10.99.0.${i + 1}`;
    ip(`-n ${hub} link add name port${i} up master switch type veth peer name eth0 netns ${namespace}`);
    ip(`-n ${namespace} address add ${address}/24 dev eth0`);
    for (const device of ["eth0", "lo"]) ip(`-n ${namespace} link set ${device} up`);
    const inside = ["netns", "exec", namespace];
    const processes = () =>
      String(ip(`netns pids ${namespace}`))
        .split("\n")
        .filter(Boolean);
    // A scheduler's jobs are not children of the test, and would outlive a failed one.
    onTestFinished(() => void spawnSync("kill", ["-KILL", ...processes()]));
    return {
      address,
      namespace,
      processes,
      launch: (command, options) => launch(["ip", ...inside, ...command.map(String)], options),
      /** Drops this percentage of the packets that the host sends, and of those that it receives. */
      lose(percent) {
        const rule = percent === 100 ? "counter drop" : `numgen random mod 100 < ${percent} counter drop`;
        const chains = ["input", "output"].map(
          (hook) => `chain ${hook} { type filter hook ${hook} priority 0; ${rule}; }`,
        );
        execFileSync("ip", [...inside, "nft", "-f", "-"], {
          input: `flush ruleset\ntable ip faults {\n${chains.join("\n")}\n}\n`,
        });
      },
      dropped: () =>
        Number(
          /packets (\d+)/.exec(execFileSync("ip", [...inside, "nft", "list", "ruleset"], { encoding: "utf8" }))[1],
        ),
    };
  });
}
