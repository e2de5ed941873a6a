import { chmodSync, mkdirSync, readdirSync, readFileSync, renameSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { MAIN, ROOT, scratch, start, until } from "../support/command.js";
import { makeHosts } from "./hosts.js";

/** Does a kubelet's work: each pod is a host of its own, with mount paths and the broker's name led to local ones. */
export function makeCluster() {
  const folder = scratch({ "bin/kubectl": `#!/bin/sh\nexec node '${ROOT}test/system/kubectl-stand-in.js' "$@"\n` });
  chmodSync(join(folder, "bin/kubectl"), 0o755);
  symlinkSync(MAIN, join(folder, "bin/phyloweave"));
  const env = { CLUSTER: folder, PATH: `${folder}/bin:${process.env.PATH}` };
  const [node, broker, worker, coordinator] = makeHosts(["node", "broker", "worker", "coordinator"]);
  const hosts = { broker, worker, coordinator };

  const read = (name) => JSON.parse(readFileSync(join(folder, name), "utf8"));
  const objects = () => readdirSync(folder).flatMap((name) => (name.endsWith(".json") ? read(name) : []));
  const find = (kind, name) => objects().find((object) => object.kind === kind && object.metadata.name.endsWith(name));
  const store = (object) => {
    writeFileSync(join(folder, "stored"), JSON.stringify(object));
    renameSync(join(folder, "stored"), join(folder, `${object.kind.toLowerCase()}.${object.metadata.name}.json`));
  };
  const resolveBroker = (text) =>
    text.replace(
      new RegExp(`//${find("Service", "broker").metadata.name}(\\.[\\w-]+\\.svc)?:`),
      `//${broker.address}:`,
    );

  function mount({ configMap, persistentVolumeClaim }) {
    if (persistentVolumeClaim) {
      const path = join(folder, find("PersistentVolumeClaim", persistentVolumeClaim.claimName).metadata.name);
      mkdirSync(path, { recursive: true });
      return path;
    }
    const { data, binaryData = {} } = (configMap && find("ConfigMap", configMap.name)) ?? {};
    const decoded = Object.entries(binaryData).map(([name, text]) => [name, Buffer.from(text, "base64")]);
    return scratch({ ...data, ...Object.fromEntries(decoded) });
  }

  function startContainer(host, pod, container) {
    const variables = Object.fromEntries(
      (container.env ?? []).map(({ name, valueFrom: { secretKeyRef } }) => [
        name,
        find("Secret", secretKeyRef.name).stringData[secretKeyRef.key],
      ]),
    );
    const paths = new Map(
      (container.volumeMounts ?? []).map(({ name, mountPath }) => [
        mountPath,
        mount(pod.volumes.find((volume) => volume.name === name)),
      ]),
    );
    const local = (text) =>
      resolveBroker(text)
        .replace(/\$\$|\$\((\w+)\)/g, (whole, name) => (name ? (variables[name] ?? whole) : "$"))
        .replace(/(?<=^| )\/(etc\/)?\w+/g, (path) => paths.get(path) ?? path);
    const command = [...container.command, ...(container.args ?? [])].map(local);
    return host.launch(command, { cwd: paths.get(container.workingDir), env: { ...env, ...variables } });
  }

  const get = (url) => node.launch(["curl", "--silent", "--fail", "--noproxy", "*", "--max-time", 20, url]).exited;

  return {
    objects,
    find,
    store,
    read,
    volume: () => mount({ persistentVolumeClaim: { claimName: "work" } }),
    phyloweave: (args, cwd) => start(args, { cwd, env }),
    get: (url) => get(resolveBroker(url)),
    /** Starts a pod of a Deployment or Job, after its init containers. */
    async startPod(component) {
      const { metadata, spec } = find(component === "coordinator" ? "Job" : "Deployment", component).spec.template;
      const [host, container] = [hosts[component], spec.containers[0]];
      const report = (name, state) =>
        store({
          apiVersion: "v1",
          kind: "Pod",
          metadata: { ...metadata, name: component },
          spec,
          status: { containerStatuses: [{ name, state }] },
        });
      for (const init of spec.initContainers ?? []) {
        const { exited } = startContainer(host, spec, init);
        report(init.name, { running: {} });
        const { code, stderr } = await exited;
        expect(code, stderr).toBe(0);
      }
      const running = startContainer(host, spec, container);
      report(container.name, { running: {} });
      const probe = async (kind) => {
        const { path, port } = container[kind].httpGet;
        const { containerPort } = container.ports.find(({ name }) => name === port);
        return (await get(`http://${host.address}:${containerPort}${path}`)).code === 0;
      };
      const ended = () => report(container.name, { terminated: { exitCode: running.child.exitCode ?? 137 } });
      const passesProbes = async () => {
        for (const kind of Object.keys(container).filter((key) => key.endsWith("Probe")))
          await until(() => probe(kind));
      };
      return { ...running, address: host.address, probe, passesProbes, ended };
    },
  };
}
