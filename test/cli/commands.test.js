import { expect, test } from "vitest";
import reference from "../reference/diagnostics.json";
import { json, launch, MAIN, phyloweave, scratch } from "../support/command.js";

test("diagnose gives R's figures for another program's logs, after a burn-in counted in iterations", async () => {
  const names = Object.keys(reference);
  const logs = [0, 1, 2, 3].map((run) => {
    const row = (i) => [10 * i, ...names.map((name) => reference[name].chains[run][i - 3] ?? 1e6)].join("\t");
    return [
      `${run}.log`,
      ["# BEAST", ["state", ...names].join("\t"), ...Array.from({ length: 503 }, (_, i) => row(i)), ""].join("\n"),
    ];
  });
  const result = await json(["diagnose", ...logs.map(([name]) => name), "--burn-in", 30], {
    cwd: scratch(Object.fromEntries(logs)),
  });
  expect(Object.keys(result)).toEqual(names);
  for (const name of names) {
    for (const key of ["rhat", "ess", "essTail"])
      expect(Math.abs(result[name][key] / reference[name][key] - 1)).toBeLessThan(1e-6);
  }
});

test("compare ignores the order, the tags and the values, and sees another hybrid", async () => {
  const cwd = scratch({ "a (1).net": "((A:1,(B:1)#H1:1::0.3):1,(#H1:1::0.7,C:1):1);" });
  expect(await json(["compare", "a (1).net", "((C,(B)#H9),(#H9,A));"], { cwd })).toMatchObject({
    isomorphic: true,
    displayedTrees: 0,
  });
  expect(await json(["compare", "a (1).net", "((C,(A)#H9),(#H9,B));"], { cwd })).toMatchObject({
    isomorphic: false,
    displayedTrees: 2,
  });
});

test("simulate repeats itself by seed, as text and as JSON", async () => {
  const command = [
    "simulate",
    "gene-trees",
    "--network",
    "((A:1,B:1):1,C:1);",
    "--loci",
    30,
    "--alleles",
    2,
    "--seed",
    4,
  ];
  const { trees, taxa } = await json(command);
  expect(taxa).toEqual({ A: ["A_1", "A_2"], B: ["B_1", "B_2"], C: ["C_1", "C_2"] });
  expect(trees).toHaveLength(30);
  expect((await phyloweave(command)).stdout).toBe(`${trees.join("\n")}\n`);
});

test.runIf(process.platform === "linux")(
  "under a limit on address space, the message gives a remedy that works",
  async () => {
    const cwd = scratch({
      "a.json": { model: "gene-trees", data: "t.tre", start: "((A:1,B:1):1,C:1);" },
      "t.tre": "((A,B),C);",
    });
    const command = ["bash", "-c", 'ulimit -v 6000000; exec "$@"', "bash", process.execPath, MAIN, "score", "a.json"];
    const { code, stderr } = await launch(command, { cwd }).exited;
    expect(code).toBe(1);
    const [, NODE_OPTIONS] = /^phyloweave: .*ulimit -v.*NODE_OPTIONS=(\S+).*\n$/.exec(stderr);
    expect((await launch(command, { cwd, env: { NODE_OPTIONS } }).exited).stdout).toContain("-0.28137");
  },
);
