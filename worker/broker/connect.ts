import { setTimeout as sleep } from "node:timers/promises";
import { connect, ErrorCode, type NatsConnection, type NatsError } from "nats";
import type { Logger } from "pino";
import { Failure } from "../../src/failure.ts";
import { InputError } from "../../src/input-error.ts";
import type { Address } from "./address.ts";

const RETRY_MS = 500;
export const REMINDER_MS = 30_000;

/** Connects, however long the broker takes to appear, and stays connected. Throws InputError if it refuses us. */
export async function connectPatiently(
  { name, options }: Address,
  log: Logger,
  signal: AbortSignal,
): Promise<NatsConnection> {
  for (let reminded = -Infinity; ; await sleep(RETRY_MS, undefined, { signal })) {
    try {
      return await connectOnce({ name, options });
    } catch (error) {
      if (error instanceof InputError) throw error;
      if (performance.now() - reminded < REMINDER_MS) continue;
      reminded = performance.now();
      log.warn(`Waiting for the NATS broker at ${name} (${(error as Error).cause}).`);
    }
  }
}

export async function connectOnce({ name, options }: Address): Promise<NatsConnection> {
  try {
    return await connect({
      ...options,
      name: "phyloweave",
      timeout: 3000,
      maxReconnectAttempts: -1,
      reconnectTimeWait: RETRY_MS,
      // A link that has gone silent is given up after about 15 s, and not the default 6 minutes.
      pingInterval: 5000,
      maxPingOut: 2,
      noAsyncTraces: true,
    });
  } catch (error) {
    const refusal = refusalOf(error as NatsError);
    if (refusal) throw new InputError(`The NATS broker at ${name} ${refusal}`);
    const cause = (error as NatsError).code ?? "no answer";
    throw new Failure(`Cannot reach the NATS broker at ${name} (${cause}).`, { cause });
  }
}

/** What to say of an error that waiting will not mend. */
function refusalOf({ code, chainedError }: NatsError): string | undefined {
  const cause = String((chainedError as NatsError | undefined)?.code ?? code);
  if (/AUTHORIZATION_VIOLATION|AUTHENTICATION_EXPIRED|BAD_AUTHENTICATION|BAD_CREDS/.test(code)) {
    return "refused the login. Set NATS_TOKEN, or NATS_USER and NATS_PASSWORD, or NATS_CREDS, as it expects.";
  }
  if (code === ErrorCode.ServerOptionNotAvailable)
    return "does not offer TLS, which was asked for. Turn it on there, or use nats:// without NATS_CA.";
  if (/CERT|UNABLE_TO_VERIFY|^ERR_(TLS|SSL|OSSL)/.test(cause)) {
    return `could not be reached over TLS (${cause}). Check its host name, and NATS_CA, NATS_CERT and NATS_KEY.`;
  }
  return undefined;
}
