import type { Logger } from "pino";
import { brokerAddress } from "./broker/address.ts";
import { Broker } from "./broker/broker.ts";
import { type Metric, type MonitorOptions, monitor } from "./monitor.ts";
import { Pool } from "./pool.ts";
import { Service } from "./service.ts";
import { threadCount } from "./thread-count.ts";
import { VERSION } from "./version.ts";

export interface WorkOptions extends MonitorOptions {
  nats: string;
  threads?: number;
}

/** A worker's whole life: it waits for the broker, and serves tasks until the signal. */
export async function work(options: WorkOptions, log: Logger, signal: AbortSignal): Promise<void> {
  const address = brokerAddress(options.nats);
  const threads = threadCount(options.threads);
  let broker: Broker | undefined;
  let service: Service | undefined;
  let pool: Pool | undefined;
  const metrics: Metric[] = [
    { name: "broker_connected", help: "1 while the broker is reachable", read: () => Number(broker?.connected ?? 0) },
    { name: "worker_threads", help: "Threads in the pool", read: () => threads },
    { name: "worker_busy_threads", help: "Threads that hold a task", read: () => service?.busy ?? 0 },
    { name: "worker_tasks_total", help: "Tasks finished", read: () => service?.counts.done ?? 0 },
    { name: "worker_failed_tasks_total", help: "Tasks that threw", read: () => service?.counts.failed ?? 0 },
    {
      name: "worker_malformed_tasks_total",
      help: "Messages dropped from the queue",
      read: () => service?.counts.malformed ?? 0,
    },
  ];
  const closeMonitor = await monitor(options, () => broker?.connected ?? false, metrics, log);
  try {
    pool = new Pool(threads);
    broker = await Broker.connect(address, log, signal);
    service = new Service(broker, pool);
    log.info({ threads, version: VERSION, fingerprint: broker.fingerprint }, "serving tasks");
    await service.serve(signal);
    log.info({ tasks: service.counts.done }, "stopped");
  } catch (error) {
    if (!signal.aborted) throw error;
  } finally {
    closeMonitor();
    await Promise.all([broker?.close(), pool?.close()]);
  }
}
