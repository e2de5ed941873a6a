import { z } from "zod";
import { familyOf } from "../models/families.ts";
import type { ModelFamily } from "../models/family.ts";
import { contentHash, decode, encode, validate } from "./codec.ts";

/** A model's name and its problem, encoded. Tasks name it by its hash. */
export interface Job {
  readonly hash: string;
  readonly bytes: Uint8Array;
}

const contentSchema = z.object({ model: z.string().max(100), problem: z.unknown() });

export function jobOf(model: string, problem: unknown): Job {
  const bytes = encode({ model, problem });
  return { hash: contentHash(bytes), bytes };
}

export function openJob(bytes: Uint8Array): { family: ModelFamily; problem: unknown } {
  const { model, problem } = decode(contentSchema, bytes);
  const family = familyOf(model);
  return { family, problem: validate(family.problem, problem) };
}
