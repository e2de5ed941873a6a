import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { summarizeParameter } from "../../src/diagnostics/parameter.ts";

const reference = JSON.parse(readFileSync(new URL("../reference/diagnostics.json", import.meta.url), "utf8"));
const diagnosticsOf = (runs) => {
  const { rhat, ess, essTail } = summarizeParameter(runs);
  return { rhat, ess, essTail };
};
const UNDIAGNOSED = { rhat: null, ess: null, essTail: null };

test.each(Object.keys(reference))("%s chains get the diagnostics of R's posterior package", (name) => {
  for (const [key, value] of Object.entries(diagnosticsOf(reference[name].chains))) {
    expect(Math.abs(value / reference[name][key] - 1), key).toBeLessThan(1e-6);
  }
});

test("the mean, sd and interval use every draw", () => {
  const { mean, sd, hpd } = summarizeParameter([[1000], Array.from({ length: 19 }, (_, i) => i + 1)]);
  expect(mean).toBe(59.5);
  expect(sd).toBeCloseTo(Math.sqrt((1e6 + 2470 - 20 * 59.5 ** 2) / 19), 10);
  expect(hpd).toEqual([1, 19]);
});

test("empty runs are ignored, and longer runs lose their first draws", () => {
  const [first, second] = reference.sticky.chains;
  expect(diagnosticsOf([[], [9, 9, 9, ...first], second])).toEqual(diagnosticsOf([first, second]));
});

test("the middle draw of a run of odd length is in neither half", () => {
  const { chains, ess } = reference.sticky;
  expect(summarizeParameter(chains.map((chain) => chain.toSpliced(250, 0, 99))).ess).toBeCloseTo(ess, 4);
});

test("a constant has an exact mean and no diagnostics", () => {
  expect(summarizeParameter([Array(50).fill(0.1)])).toEqual({ mean: 0.1, sd: 0, hpd: [0.1, 0.1], ...UNDIAGNOSED });
});

test("too few draws give no diagnostics", () => {
  expect(diagnosticsOf([[1, 2, 3, 4, 5]])).toEqual(UNDIAGNOSED);
  expect(diagnosticsOf([[]])).toEqual(UNDIAGNOSED);
});

test("runs stuck at different values fail clearly", () => {
  const { rhat, ess } = summarizeParameter([Array(100).fill(0), Array(100).fill(1)]);
  expect(rhat).toBe(1e6);
  expect(ess).toBeLessThan(10);
});

test("an indicator is diagnosed though it is constant once folded and in its upper tail", () => {
  const signs = reference.independent.chains[0].map((draw) => Number(draw > 0));
  const { rhat, essTail } = summarizeParameter([signs, signs.map((sign) => 1 - sign)]);
  expect(rhat).toBeLessThan(1.02);
  expect(essTail).toBeGreaterThan(500);
});

test("the effective size of antithetic draws is capped", () => {
  const zigzag = reference.independent.chains.map((chain) => chain.map((draw, i) => draw + 1.2 * (-1) ** i));
  expect(summarizeParameter(zigzag).ess).toBeLessThanOrEqual(2000 * Math.log10(2000));
});

test("a diagnostic is null, or finite and positive", () => {
  const runs = fc.array(fc.array(fc.nat(2), { minLength: 5, maxLength: 14 }), { minLength: 1, maxLength: 3 });
  const isSound = (value) => value === null || (value > 0 && Number.isFinite(value));
  fc.assert(
    fc.property(runs, (each) => Object.values(diagnosticsOf(each)).every(isSound)),
    { seed: 1, numRuns: 1000 },
  );
});
