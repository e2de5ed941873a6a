import { pino } from "pino";
import { expect, onTestFinished, test } from "vitest";
import { Dispatcher } from "../../dist/coordinator/dispatcher.js";
import { LocalExecutor } from "../../dist/coordinator/local-executor.js";
import { NatsExecutor } from "../../dist/coordinator/nats-executor.js";
import { Random } from "../../dist/src/mcmc/random.js";
import { runSegment } from "../../dist/src/mcmc/segment.js";
import { geneTrees } from "../../dist/src/models/gene-trees/family.js";
import { jobOf } from "../../dist/src/protocol/job.js";
import { randomTree, speciesNames } from "../models/gene-trees/random-inputs.js";
import { startBroker, startWorker } from "../support/cluster.js";
import { until } from "../support/command.js";

function problemOf(species, loci) {
  const random = new Random(1);
  const trees = Array.from({ length: loci }, () => `${randomTree(speciesNames(species), random)};`).join("\n");
  return geneTrees.prepare(geneTrees.settings.parse({ data: "trees" }), () => trees, { priorOnly: false }).problem;
}

test("many distinct gene trees are cut into blocks, unless they are few or share too much", () => {
  expect(problemOf(7, 30_000).blocks).toBe(1);
  expect(problemOf(5, 40).blocks).toBe(1);
  expect(problemOf(12, 1000).blocks).toBeGreaterThan(1);
});

const EXECUTORS = {
  threads: async () => new LocalExecutor(2),
  async workers() {
    const { url } = await startBroker();
    await Promise.all([startWorker(url), startWorker(url)]);
    const executor = new NatsExecutor(url, pino({ enabled: false }), () => []);
    await until(() => executor.threads === 2);
    return executor;
  },
};

test.each(Object.keys(EXECUTORS))(
  "one chain whose evaluations go out in blocks to two %s takes the steps of one thread",
  async (kind) => {
    const problem = { ...problemOf(5, 40), blocks: 5 };
    const model = geneTrees.create(problem);
    const executor = await EXECUTORS[kind]();
    const channel = executor.open(jobOf("gene-trees", problem));
    onTestFinished(() => executor.close());
    const kinds = [];
    const watched = { submit: (task, check) => kinds.push(task.kind) && channel.submit(task, check) };
    // With no overhead, any evaluation counts as costly.
    const dispatcher = new Dispatcher({ threads: 2, overhead: 0 }, watched, geneTrees, model, 6);

    const chain = {
      rung: 0,
      beta: 1,
      steps: model.moves.map(() => 0.5),
      screenedShare: 1,
      state: model.initial(new Random(2)),
      logLikelihood: null,
    };
    const stretch = { seed: 3, run: 0, from: 0, to: 150, burnIn: 0, sampleEvery: 10, priorOnly: false };
    expect(await dispatcher.advance([chain], stretch)).toEqual([runSegment(model, chain, stretch)]);
    expect(new Set(kinds)).toEqual(new Set(["blocks"]));
  },
);
test("a job of 50 MB gets through a broker whose messages hold 1 MB", async () => {
  const small = problemOf(4, 30);
  const size = 5_300_000;
  const trees = Array.from({ length: size }, (_, i) => i % small.data.trees.length);
  const problem = {
    ...small,
    data: { ...small.data, loci: [{ count: 1, trees, weights: trees.map((tree) => (tree + 0.5) / size) }] },
  };
  const job = jobOf("gene-trees", problem);
  expect(job.bytes.length).toBeGreaterThan(50 * 2 ** 20);

  const { url } = await startBroker();
  await startWorker(url, { brief: false });
  const executor = new NatsExecutor(url, pino({ enabled: false }), () => []);
  onTestFinished(() => executor.close());
  const model = geneTrees.create(problem);
  const state = model.initial(new Random(1));
  const { blocks } = await executor.open(job).submit({ kind: "blocks", state, from: 0, to: 1 }, () => {});
  expect(blocks).toEqual([model.logLikelihood(state, 0)]);
});
