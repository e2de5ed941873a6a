// Installs the dependencies if they are missing or out of date, and builds. It needs nothing but Node and npm.
import { spawnSync } from "node:child_process";
import { statSync } from "node:fs";

const changed = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const isInstalled =
  changed("node_modules/typescript") > 0 && changed("node_modules/.package-lock.json") >= changed("package-lock.json");

// Installing builds too, through the prepare script.
const command = isInstalled ? "npm run --silent build" : "npm ci --include=dev";
process.exitCode = spawnSync(command, { shell: true, stdio: "inherit" }).status ?? 1;
