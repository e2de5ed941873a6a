import { setTimeout as sleep } from "node:timers/promises";
import { connect, ErrorCode, type NatsConnection, type NatsError } from "nats";
import type { Logger } from "pino";
import { Failure } from "../../src/failure.ts";
import { InputError } from "../../src/input-error.ts";
import type { Address } from "./address.ts";

const RETRY_MS = 500;
export const REMINDER_MS = 30_000;

/** Connects, however long the broker takes to appear, and stays connected. Throws InputError if it refuses us. */
export async function connectPatiently(address: Address, log: Logger, signal: AbortSignal): Promise<NatsConnection> {
  let cause: unknown = "no answer";
  const remind = () => log.warn(`Waiting for the NATS broker at ${address.name} (${cause}).`);
  const timers = [setTimeout(remind, 1000), setInterval(remind, REMINDER_MS)];
  try {
    for (;;) {
      try {
        return await unlessAborted(connectOnce(address), signal);
      } catch (error) {
        if (error instanceof InputError) throw error;
        cause = (error as Error).cause;
      }
      await sleep(RETRY_MS, undefined, { signal });
    }
  } finally {
    timers.forEach(clearTimeout);
  }
}

/** An attempt on a silent host takes long to fail, and a stop must not wait for it. */
function unlessAborted(attempt: Promise<NatsConnection>, signal: AbortSignal): Promise<NatsConnection> {
  return new Promise((resolve, reject) => {
    const abort = () => reject(signal.reason);
    signal.addEventListener("abort", abort);
    attempt
      .then((connection) => (signal.aborted ? connection.close().then(abort) : resolve(connection)), reject)
      .finally(() => signal.removeEventListener("abort", abort));
  });
}

export async function connectOnce({ name, options }: Address): Promise<NatsConnection> {
  try {
    return await connect({
      ...options,
      name: "phyloweave",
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
    // Under TLS 1.3, a broker that wants a certificate hangs up after the handshake, and the client sees only silence.
    const { code = "no answer" } = error as NatsError;
    const lacksCertificate = code === ErrorCode.Timeout && options.tls && !options.tls.cert;
    const cause = lacksCertificate ? `${code}; if it verifies its clients, set NATS_CERT and NATS_KEY` : code;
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
