import { chmodSync, cpSync, existsSync, mkdirSync, realpathSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { scratch } from "../support/command.js";
import { outputOf } from "./succeed.js";

const where = async (name) => realpathSync(await outputOf(["sh", "-c", 'command -v "$0"', name]));

/** Stands in for the Node and NATS images, which cannot be pulled: this machine's programs, at those images' paths. */
export async function makeBaseImage(buildah, tag) {
  const root = scratch({ "etc/passwd": "root:x:0:0::/root:/bin/sh\nnode:x:1000:1000::/home/node:/bin/sh\n" });
  chmodSync(root, 0o755);
  const copy = (from, to = from) => cpSync(realpathSync(from), join(root, to), { recursive: true });
  const programs = {
    "/bin": ["sh", "ln", "mkdir", "chown", "id"],
    "/usr/bin": ["env"],
    "/usr/local/bin": ["node", "nats-server"],
  };
  for (const [folder, names] of Object.entries(programs)) {
    for (const name of names) {
      const path = await where(name);
      copy(path, join(folder, name));
      const libraries = await outputOf(["sh", "-c", 'ldd "$0" || true', path]);
      for (const library of libraries.match(/\/\S+/g) ?? []) copy(library);
    }
  }
  copy(dirname(dirname(await where("npm"))), "/usr/local/lib/npm");
  symlinkSync("../lib/npm/bin/npm-cli.js", join(root, "usr/local/bin/npm"));
  mkdirSync(join(root, "tmp"));
  chmodSync(join(root, "tmp"), 0o1777);

  // npm is to work inside as it is set up to outside.
  const variables = ["PATH=/usr/local/bin:/usr/bin:/bin", "npm_config_prefer_offline=true"];
  for (const key of ["registry", "cafile"]) {
    const value = await outputOf(["npm", "config", "get", key]);
    if (value !== "null") variables.push(`npm_config_${key}=${value}`);
    if (existsSync(value)) copy(value);
  }
  const container = await outputOf([...buildah, "from", "scratch"]);
  await outputOf([...buildah, "copy", container, root, "/"]);
  await outputOf([...buildah, "config", ...variables.flatMap((variable) => ["--env", variable]), container]);
  await outputOf([...buildah, "commit", "--rm", container, tag]);
}
