import { createHash } from "node:crypto";
import { Packr } from "msgpackr";
import { z } from "zod";

/** Plain MessagePack maps, which any reader can open, and typed arrays. */
const packr = new Packr({ useRecords: false, moreTypes: true, variableMapSize: true });

/** The bytes are copied, because the packer goes on using its buffer. */
export function encode(value: unknown): Uint8Array {
  return new Uint8Array(packr.pack(value));
}

/** Bytes that are not MessagePack, or not what the schema describes. */
export class Malformed extends Error {
  override readonly name = "Malformed";
}

export function validate<T>(schema: z.ZodType<T>, value: unknown): T {
  const parsed = schema.safeParse(value);
  if (parsed.success) return parsed.data;
  const [{ path, message }] = parsed.error.issues;
  throw new Malformed(`${path.join(".").slice(0, 100) || "the whole"}: ${message.slice(0, 200)}`);
}

export function decode<T>(schema: z.ZodType<T>, bytes: Uint8Array): T {
  let value: unknown;
  try {
    // A view of its own, since the unpacker attaches a property to what it is given.
    value = packr.unpack(bytes.subarray());
  } catch {
    throw new Malformed("not MessagePack");
  }
  return validate(schema, value);
}

export const bytesSchema = z.custom<Uint8Array>((value) => value instanceof Uint8Array, "must be bytes");

export const hashSchema = z.string().regex(/^[0-9a-f]{64}$/);

export function contentHash(bytes: Uint8Array): string {
  return createHash("sha256").update(bytes).digest("hex");
}
