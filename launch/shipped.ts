import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";

const ROOT = dirname(createRequire(import.meta.url).resolve("phyloweave/package.json"));

/** The command, for another process to start. */
export const MAIN = join(ROOT, "dist/cli/main.js");

/** A script or manifest that comes with the package. */
export function shipped(path: string): string {
  return readFileSync(join(ROOT, path), "utf8").replaceAll("\r", "");
}
