import { expect, test } from "vitest";
import { observe, startBroker, startWorker } from "../support/cluster.js";
import { expectLocalBytes, smallAnalysis, startRun } from "../support/small-analysis.js";

test.each([1, 4])("%i workers give the bytes of a local run, and nothing is left on the broker", async (count) => {
  const { url } = await startBroker();
  const workers = await Promise.all(Array.from({ length: count }, () => startWorker(url)));
  const cwd = smallAnalysis();
  await expectLocalBytes(startRun(cwd, ["--nats", url]), cwd);
  for (const { code, stderr } of await Promise.all(workers.map((worker) => worker.kill("SIGTERM")))) {
    expect(code).toBe(0);
    expect(stderr).toMatch(/"tasks":[1-9]\d*,"msg":"stopped"/);
  }
  const { manager, connection } = await observe(url);
  expect((await manager.streams.info("PHYLOWEAVE_TASKS")).state.messages).toBe(0);
  expect(await (await connection.jetstream().views.os("phyloweave")).list()).toEqual([]);
});
