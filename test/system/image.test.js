import { chownSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, test, vi } from "vitest";
import { parse } from "yaml";
import { ROOT, scratch } from "../support/command.js";
import { expectLocalBytes, smallAnalysis } from "../support/small-analysis.js";
import { makeBaseImage } from "./base-image.js";
import { makeHosts } from "./hosts.js";
import { outputOf } from "./succeed.js";

// Installing and building take minutes on a busy machine.
vi.setConfig({ testTimeout: 900_000 });

test("the Dockerfile builds an image that is not root, in which the compose file's services give the bytes of a local run", async () => {
  const storage = scratch();
  const buildah = ["buildah", "--storage-driver=vfs", `--root=${storage}/images`, `--runroot=${storage}/run`];
  const env = { BUILDAH_ISOLATION: "chroot" };
  await makeBaseImage(buildah, "localhost/base");
  const bases = ["NODE_IMAGE", "NATS_IMAGE"].map((name) => `--build-arg=${name}=localhost/base`);
  const cache = `--volume=${await outputOf(["npm", "config", "get", "cache"])}:/root/.npm`;
  const build = [
    "build",
    "--pull-never",
    ...bases,
    cache,
    "-f",
    "deploy/Dockerfile",
    "-t",
    "localhost/phyloweave",
    ".",
  ];
  await outputOf([...buildah, ...build], { cwd: ROOT, env });

  const { config } = JSON.parse(await outputOf([...buildah, "inspect", "--type=image", "localhost/phyloweave"])).OCIv1;
  const newContainer = () => outputOf([...buildah, "from", "--pull-never", "localhost/phyloweave"]);
  expect(await outputOf([...buildah, "run", await newContainer(), "id", "-u"], { env })).toBe("1000");

  const cwd = smallAnalysis();
  chownSync(cwd, 1000, 1000);
  const variables = { NATS_TOKEN: "secret", DATA: cwd, ANALYSIS: "analysis.json", THREADS: "1" };
  const text = readFileSync(join(ROOT, "deploy/compose.yaml"), "utf8")
    .replace(/\$\{(\w+):[-?]([^}]*)\}/g, (_, name, fallback) => variables[name] ?? fallback)
    .replaceAll("//broker:", "//127.0.0.1:");
  const { services } = parse(text, { merge: true });
  const [host] = makeHosts(["compose"]);
  const up = async ({ build, command, environment, volumes = [] }) => {
    const flags = [
      ...Object.entries(environment).map(([name, value]) => `--env=${name}=${value}`),
      ...volumes.map((volume) => `--volume=${resolve(ROOT, "deploy", volume)}`),
    ];
    const entrypoint = build ? config.Entrypoint : [];
    return host.launch([...buildah, "run", ...flags, await newContainer(), "--", ...entrypoint, ...command], { env });
  };
  await (await up(services.broker)).says(/Server is ready/);
  await (await up(services.worker)).says(/serving tasks/);
  await expectLocalBytes(await up(services.run), cwd);
});
