// Preloaded into a command, to report what its whole process used.
import { isMainThread } from "node:worker_threads";

if (isMainThread)
  process.on("exit", () => process.stderr.write(`\nusage ${JSON.stringify(process.resourceUsage())}\n`));
