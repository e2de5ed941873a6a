import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { Random } from "../../dist/src/mcmc/random.js";
import { reticulationCount } from "../../validation/calibration/network-quantities.js";
import { rankOf, uniformity } from "../../validation/calibration/ranks.js";
import { mean, times } from "../../validation/simulation/distributions.js";
import { drawNetwork, drawTimedNetwork } from "../../validation/simulation/network-prior.js";

const { priorOnly } = JSON.parse(readFileSync(new URL("../reference/posteriors.json", import.meta.url), "utf8"));

/** The p-value of 200 truths, each ranked among 15 draws. */
const pValue = (drawTruth, draw, random) => uniformity(times(200, () => rankOf(drawTruth(), times(15, draw), random)));

test("the rank test rejects a right sampler at its level, even of a count with many ties", () => {
  const random = new Random(1);
  const count = () => random.weighted([6, 3, 1]);
  const pValues = times(300, () => pValue(count, count, random));
  expect(Math.abs(mean(pValues) - 0.5)).toBeLessThan(0.06);
  expect(Math.abs(mean(pValues.map((p) => Number(p < 0.1))) - 0.1)).toBeLessThan(0.06);
});

test.each([
  ["shifted", (x) => x + 0.6],
  ["too narrow", (x) => x / 2],
  ["too wide", (x) => x * 2],
])("the rank test rejects a posterior that is %s", (_, distort) => {
  const random = new Random(2);
  const normal = () => random.normal();
  expect(pValue(normal, () => distort(normal()), random)).toBeLessThan(1e-4);
});

test.each([
  ["geneTrees", (leaves, prior, random) => drawNetwork(leaves, prior, random)],
  ["markers", (leaves, prior, random) => drawTimedNetwork(leaves, prior, {}, random)],
])("direct draws from the %s prior have the sizes that listing every network gives", (model, draw) => {
  const DRAWS = 1500;
  const { taxa, maxReticulations, [model]: exact } = priorOnly[1];
  const prior = { reticulations: 1, maxReticulations, branchLength: 1, nodeHeight: 1, theta: 1 };
  const random = new Random(3);
  const sizes = times(DRAWS, () => reticulationCount(draw(taxa, prior, random)));
  for (const [size, chance] of exact.entries()) {
    const error = Math.sqrt((chance * (1 - chance)) / DRAWS);
    expect(Math.abs(mean(sizes.map((drawn) => Number(drawn === size))) - chance)).toBeLessThan(4 * error);
  }
});
