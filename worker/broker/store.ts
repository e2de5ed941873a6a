import { contentHash } from "../../src/protocol/codec.ts";
import type { Body } from "../../src/protocol/messages.ts";
import type { Broker } from "./broker.ts";

/** Room in a message for what goes around the body. */
const ENVELOPE_BYTES = 1024;
const CHUNK_BYTES = 128 * 1024;
const room = (broker: Broker) => (broker.connection.info?.max_payload ?? 2 ** 20) - ENVELOPE_BYTES;
/** A transfer may take half a minute, and more at this many bytes a second. */
const SLOWEST = 200_000;
const secondsFor = (bytes: number) => 30 + bytes / SLOWEST;

/** Stores bytes under their hash, unless they are there. */
export function put(broker: Broker, hash: string, bytes: Uint8Array): Promise<void> {
  return broker.use(async ({ store }) => {
    const known = await store.info(hash);
    if (!known || known.deleted)
      await store.putBlob({ name: hash, options: { max_chunk_size: Math.min(CHUNK_BYTES, room(broker)) } }, bytes);
  }, secondsFor(bytes.length));
}

/** Null if the store lacks them. A damaged copy is removed, so that the owner sends another. */
export async function get(broker: Broker, hash: string): Promise<Uint8Array | null> {
  const known = await broker.use(({ store }) => store.info(hash));
  if (!known || known.deleted) return null;
  const bytes = await broker.use(async ({ store }) => {
    const result = await store.get(hash);
    if (!result) return null;
    result.error.catch(() => {}); // The reader gets the same error.
    const chunks: Uint8Array[] = [];
    const reader = result.data.getReader();
    // The client waits for ever on chunks that have expired or been removed, so a silence counts as damage.
    const silence = setTimeout(() => reader.cancel(), 10_000).unref();
    try {
      for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
        chunks.push(chunk.value);
        silence.refresh();
      }
    } catch {
      return null; // The client found the digest wrong.
    } finally {
      clearTimeout(silence);
    }
    return Buffer.concat(chunks);
  }, secondsFor(known.size));
  if (bytes && contentHash(bytes) === hash) return bytes;
  await discard(broker, hash);
  return null;
}

/** What cannot be removed now expires by itself. */
export async function discard(broker: Broker, hash: string): Promise<void> {
  await broker.use(({ store }) => store.delete(hash), 120).catch(() => {});
}

/** Puts bytes in the message if they fit, and in the store if not. */
export async function wrap(broker: Broker, bytes: Uint8Array): Promise<Body> {
  if (bytes.length <= room(broker)) return { inline: bytes };
  const stored = contentHash(bytes);
  await put(broker, stored, bytes);
  return { stored };
}

export async function unwrap(broker: Broker, body: Body): Promise<Uint8Array | null> {
  return "inline" in body ? body.inline : get(broker, body.stored);
}
