// Stands in for kubectl and the API server behind it. Objects are files in CLUSTER, and volumes are folders there.
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseAllDocuments } from "yaml";

const folder = process.env.CLUSTER;
const [verb, ...args] = process.argv.slice(2).filter((arg) => !/^--(context|namespace)=/.test(arg));
const pathOf = (kind, name) => join(folder, `${kind.toLowerCase()}.${name}.json`);
const read = (path) => JSON.parse(readFileSync(path, "utf8"));

if (verb === "apply") {
  for (const document of parseAllDocuments(readFileSync(0, "utf8"), { version: "1.1" })) {
    const object = document.toJS();
    if (object.stringData) object.data = { token: Buffer.from(object.stringData.token).toString("base64") };
    if (object.kind === "Pod")
      object.status = {
        containerStatuses: object.spec.containers.map(({ name }) => ({ name, state: { running: {} } })),
      };
    for (const path of [join(folder, "new"), join(folder, `applied-${object.kind}`)])
      writeFileSync(path, JSON.stringify(object));
    renameSync(join(folder, "new"), pathOf(object.kind, object.metadata.name));
  }
} else if (verb === "get" && args[0] === "pods") {
  const labels = args[2].split(",").map((pair) => pair.split("="));
  const pods = readdirSync(folder).flatMap((name) => (name.startsWith("pod.") ? read(join(folder, name)) : []));
  const items = pods.filter(({ metadata }) => labels.every(([key, value]) => metadata.labels[key] === value));
  console.log(JSON.stringify({ items }));
} else if (verb === "get") {
  if (existsSync(pathOf(args[0], args[1]))) console.log(readFileSync(pathOf(args[0], args[1]), "utf8"));
} else if (verb === "delete") {
  rmSync(pathOf(args[0], args[1]), { force: true });
} else if (verb === "exec") {
  const { spec } = read(pathOf("pod", args[args.indexOf("-c") - 1]));
  const container = [...spec.containers, ...(spec.initContainers ?? [])].find(
    ({ name }) => name === args[args.indexOf("-c") + 1],
  );
  const mount = container.volumeMounts.find(({ mountPath }) => mountPath === container.workingDir);
  const { claimName } = spec.volumes.find(({ name }) => name === mount.name).persistentVolumeClaim;
  const [program, ...rest] = args.slice(args.indexOf("--") + 1);
  process.exitCode = spawnSync(program, rest, { cwd: join(folder, claimName), stdio: "inherit" }).status;
} else throw new Error(`The stand-in has no ${verb}.`);
