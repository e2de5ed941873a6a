// Preloaded into a coordinator: at its CRASH_AT-th write to a file, it writes half and is killed.
import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";

let left = Number(process.env.CRASH_AT);
const { writeSync, writeFileSync } = fs;

fs.writeSync = (file, bytes, offset, length, position) => {
  if (position === undefined || --left > 0) return writeSync(file, bytes, offset, length, position);
  writeSync(file, bytes, offset, length >> 1, position);
  process.kill(process.pid, "SIGKILL");
};
fs.writeFileSync = (file, content, options) => {
  if (--left > 0) return writeFileSync(file, content, options);
  writeFileSync(file, content.slice(0, content.length >> 1), options);
  process.kill(process.pid, "SIGKILL");
};
syncBuiltinESMExports();
