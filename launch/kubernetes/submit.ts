import { createHash } from "node:crypto";
import { InputError, quoted } from "../../src/input-error.ts";
import type { Inputs } from "./inputs.ts";
import { Kubectl, stateOf } from "./kubectl.ts";
import { fitsConfigMap, INPUTS_HASH, type KubernetesOptions, manifests } from "./manifests.ts";

/** The same command gives the same name, so repeating it goes on with a run and starts no second one. */
export function defaultName(inputs: Inputs, out: string): string {
  return `phyloweave-${createHash("sha256").update(inputs.hash).update(out).digest("hex").slice(0, 8)}`;
}

/** The archive gets its name only when all of it has come: a broken connection looks like the end of the input. */
const RECEIVE = 'cat > upload && [ "$(wc -c < upload)" -eq "$1" ] && mv upload inputs.tar.gz';

/** Applies a run's objects, and sees its inputs onto its volume. */
export async function submitRun(
  name: string,
  inputs: Inputs,
  options: KubernetesOptions,
  say: (news: string) => void,
): Promise<void> {
  const kubectl = new Kubectl(options);
  const volume = kubectl.get("persistentvolumeclaim", `${name}-work`);
  if (volume && volume.metadata.annotations?.[INPUTS_HASH] !== inputs.hash)
    throw new InputError(`The run ${quoted(name)} on this cluster has other inputs. Choose another --name.`);
  // Pods that are running keep the token that they started with.
  const secret = kubectl.get<{ data?: { token?: string } }>("secret", `${name}-broker`);
  const token = Buffer.from(secret?.data?.token ?? "", "base64").toString() || undefined;
  // A Job can be neither changed nor restarted. A new one resumes from the old one's checkpoint.
  if (volume) kubectl.run(["delete", "job", `${name}-coordinator`, "--ignore-not-found", "--cascade=foreground"]);
  kubectl.apply(manifests(name, inputs, options, token));
  if (fitsConfigMap(inputs)) return;

  const { archive } = inputs;
  const pod = await kubectl.started(name, "coordinator", "inputs", say);
  if (!stateOf(pod, "inputs")?.running) return;
  say(`Copying ${(archive.length / 1e6).toFixed(1)} MB of inputs.`);
  try {
    const receive = ["sh", "-c", RECEIVE, "sh", String(archive.length)];
    kubectl.run(["exec", "-i", pod.metadata.name, "-c", "inputs", "--", ...receive], archive);
  } catch (error) {
    // The container ends as soon as it has its inputs, which an earlier submission may have brought.
    if (stateOf(await kubectl.started(name, "coordinator", "inputs", say), "inputs")?.running) throw error;
  }
}

/** The namespace that kubectl would use. KEDA has to be told it, to find the broker. */
export function currentNamespace(options: KubernetesOptions): string {
  return new Kubectl(options).run(["config", "view", "--minify", "-o", "jsonpath={..namespace}"]) || "default";
}
