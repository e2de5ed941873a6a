import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import type { Logger } from "pino";
import { InputError } from "../src/input-error.ts";

export interface MonitorOptions {
  /** Serves /healthz, /readyz and /metrics on this port; 0 takes a free one. Off by default. */
  httpPort?: number;
  /** The address to listen on; 127.0.0.1 by default. */
  httpHost?: string;
}

export interface Metric {
  /** Without the prefix. A name that ends in _total is a counter, and any other a gauge. */
  readonly name: string;
  readonly help: string;
  /** One value, or one for each analysis. */
  read(): number | [analysis: string, value: number][];
}

/** Starts the health and Prometheus port, if one is asked for. The function returned closes it. */
export async function monitor(
  { httpPort, httpHost = "127.0.0.1" }: MonitorOptions,
  isReady: () => boolean,
  metrics: readonly Metric[],
  log: Logger,
): Promise<() => void> {
  if (httpPort === undefined) return () => {};
  const registry = await registryOf(metrics);
  const server = createServer(async (request, response) => {
    const send = (status: number, text: string, type = "text/plain") =>
      response.writeHead(status, { "content-type": type }).end(text);
    const path = request.url?.split("?")[0];
    if (path === "/healthz") send(200, "ok\n");
    else if (path === "/readyz") isReady() ? send(200, "ready\n") : send(503, "waiting for the broker\n");
    else if (path === "/metrics") send(200, await registry.metrics(), registry.contentType);
    else send(404, "There are /healthz, /readyz and /metrics.\n");
  });
  try {
    await once(server.listen(httpPort, httpHost), "listening");
  } catch (error) {
    throw new InputError(
      `Cannot listen on ${httpHost}:${httpPort} (${(error as NodeJS.ErrnoException).code}). Choose another --http-port or --http-host.`,
    );
  }
  log.info({ port: (server.address() as AddressInfo).port }, "serving health and metrics");
  return () => {
    server.close();
    server.closeAllConnections();
  };
}

async function registryOf(metrics: readonly Metric[]) {
  const { Counter, collectDefaultMetrics, Gauge, Registry } = await import("prom-client");
  const registry = new Registry();
  collectDefaultMetrics({ register: registry });
  for (const { name, help, read } of metrics) {
    const collect = () => {
      const value = read();
      metric.reset();
      if (typeof value === "number") metric.inc({}, value);
      else for (const [analysis, each] of value) metric.inc({ analysis }, each);
    };
    const settings = { name: `phyloweave_${name}`, help, labelNames: ["analysis"], registers: [registry], collect };
    const metric = name.endsWith("_total") ? new Counter(settings) : new Gauge(settings);
  }
  return registry;
}
