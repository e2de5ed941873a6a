import { InputError } from "../../src/input-error.ts";

/** The InputError that `read` throws, or undefined if it succeeds. Any other error fails the test. */
export function refusal(read) {
  try {
    read();
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
  return undefined;
}
