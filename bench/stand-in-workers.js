// Workers that speak the real protocol but only wait: node stand-in-workers.js URL COUNT MILLISECONDS-A-CHAIN
import { setMaxListeners } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { pino } from "pino";
import { brokerAddress } from "../dist/worker/broker/address.js";
import { Broker } from "../dist/worker/broker/broker.js";
import { Service } from "../dist/worker/service.js";

const [url, count, milliseconds] = process.argv.slice(2);

/** Each chain comes back where it was. The benchmark never leaves its burn-in, so no samples are due. */
async function run(_, { chains }) {
  await sleep(milliseconds * chains.length);
  const segments = chains.map(({ state, steps }) => {
    const counts = steps.map(() => 0);
    return { state, logLikelihood: -1, proposed: counts, accepted: counts, beyondLimit: 0, samples: [] };
  });
  // The time that is reported is a real chain's, so that the coordinator cuts its tasks as it would for real workers.
  return { segments, blocks: [], seconds: 0.0035 * chains.length };
}

const { signal } = new AbortController();
setMaxListeners(0, signal);
for (let worker = 0; worker < count; worker++) {
  const broker = await Broker.connect(brokerAddress(url), pino({ enabled: false }), signal);
  new Service(broker, { threads: 1, run }).serve(signal);
}
console.log("ready");
