import { mean, times } from "../simulation/distributions.js";
import { histogram, uniformity } from "./ranks.js";
import { DRAWS } from "./replicate.js";

/** The chance that a right sampler fails one model's calibration, by Bonferroni's bound over all its quantities. */
const LEVEL = 0.01;
const BROKEN_REPLICATES = 200;

async function testRanks(pool, replicates, task) {
  const tasks = times(replicates, (index) => ({ ...task, index }));
  const results = await pool.map(new URL("replicate.js", import.meta.url).href, "replicate", tasks);
  return results[0].map(({ quantity }, i) => {
    const ofEach = (key) => results.flatMap((result) => result[i][key] ?? []);
    const ranks = ofEach("rank");
    return {
      quantity,
      ranks,
      p: uniformity(ranks),
      truth: mean(ofEach("truth")),
      effective: mean(ofEach("effective")),
    };
  });
}

function printTests(tests) {
  const row = ({ ranks, p, truth, effective }) => ({
    "mean truth": Number(truth.toPrecision(3)),
    "ranks, in eighths": histogram(ranks, 8).join(" "),
    [`ESS of ${DRAWS}`]: Math.round(effective),
    p: Number(p.toPrecision(2)),
  });
  console.table(Object.fromEntries(tests.map((test) => [test.quantity, row(test)])));
}

/** Whether every problem of a model has uniform ranks, and whether each fault that is put in on purpose spoils them. */
export async function calibrate(model, pool, { seed, replicates }) {
  const problems = Object.entries((await import(`./models/${model}.js`)).problems);
  const tests = [];
  for (const [problem, settings] of problems) {
    const count = replicates ?? settings.replicates;
    const ofProblem = await testRanks(pool, count, { model, problem, seed, isBroken: false });
    console.log(`${model}, ${problem}: ${count} replicates`);
    printTests(ofProblem);
    tests.push(...ofProblem);
  }

  const bound = LEVEL / tests.length;
  const judge = (some) => {
    const { quantity, p } = some.reduce((worst, test) => (test.p < worst.p ? test : worst));
    const evidence = `the least p is ${p.toPrecision(2)} (${quantity}), against ${LEVEL} / ${tests.length}`;
    return { isUniform: p >= bound, evidence };
  };
  const { isUniform, evidence } = judge(tests);
  console.log(`${model} is ${isUniform ? "calibrated" : "NOT CALIBRATED"}: ${evidence}.`);

  let catchesFaults = true;
  for (const [problem, { fault }] of problems.filter(([, { fault }]) => fault)) {
    const broken = judge(
      await testRanks(pool, replicates ?? BROKEN_REPLICATES, { model, problem, seed, isBroken: true }),
    );
    console.log(
      `Broken on purpose, so that ${fault.description}: ${broken.isUniform ? "MISSED" : "caught"}; ${broken.evidence}.`,
    );
    catchesFaults &&= !broken.isUniform;
  }
  return isUniform && catchesFaults;
}
