import { setTimeout as sleep } from "node:timers/promises";
import { Failure } from "../../src/failure.ts";
import { InputError } from "../../src/input-error.ts";
import { ask, findProgram } from "../programs.ts";
import { INSTANCE, type Manifest, manifestText } from "./objects.ts";

/** By default, those of the user's kubectl. */
export interface Cluster {
  context?: string;
  namespace?: string;
}

interface ContainerStatus {
  name: string;
  state?: { running?: object; waiting?: { reason?: string; message?: string }; terminated?: { exitCode: number } };
}

export interface Pod extends Manifest {
  metadata: Manifest["metadata"] & { deletionTimestamp?: string };
  status?: {
    phase?: string;
    conditions?: { status: string; message?: string }[];
    initContainerStatuses?: ContainerStatus[];
    containerStatuses?: ContainerStatus[];
  };
}

const WAIT_MINUTES = 15;

export function clusterFlags({ context, namespace }: Cluster): string[] {
  return Object.entries({ context, namespace }).flatMap(([flag, value]) => (value ? `--${flag}=${value}` : []));
}

const containersOf = ({ status }: Pod) => [
  ...(status?.initContainerStatuses ?? []),
  ...(status?.containerStatuses ?? []),
];

export const stateOf = (pod: Pod, container: string) => containersOf(pod).find(({ name }) => name === container)?.state;

/** The user's own kubectl, and so their login, proxy and plug-ins. */
export class Kubectl {
  readonly program: string;
  readonly flags: string[];

  constructor(cluster: Cluster) {
    const program = findProgram("kubectl");
    if (!program) throw new InputError("kubectl is not on the PATH. Install it, and log in to the cluster with it.");
    this.program = program;
    this.flags = clusterFlags(cluster);
  }

  run(args: readonly string[], input?: string | Buffer): string {
    return ask(this.program, [...this.flags, ...args], { input });
  }

  apply(objects: readonly object[]): void {
    this.run(["apply", "-f", "-"], manifestText(objects));
  }

  get<Fields>(kind: string, name: string): (Manifest & Fields) | undefined {
    const text = this.run(["get", kind, name, "--ignore-not-found", "-o", "json"]);
    return text ? JSON.parse(text) : undefined;
  }

  /** A run's pods of one component, without those that have failed or are being deleted. */
  pods(name: string, component: string): Pod[] {
    const selector = `${INSTANCE}=${name},app.kubernetes.io/component=${component}`;
    const pods: Pod[] = JSON.parse(this.run(["get", "pods", "-l", selector, "-o", "json"])).items;
    return pods.filter(({ metadata, status }) => !metadata.deletionTimestamp && status?.phase !== "Failed");
  }

  /** Waits for a container to have started, and says what holds it up. */
  async started(name: string, component: string, container: string, say: (news: string) => void): Promise<Pod> {
    let said = "";
    for (const end = Date.now() + 60_000 * WAIT_MINUTES; Date.now() < end; await sleep(1000)) {
      const pods = this.pods(name, component);
      const pod = pods.find(
        (each) => stateOf(each, container)?.running || stateOf(each, container)?.terminated?.exitCode === 0,
      );
      if (pod) return pod;
      const waiting = pods.map((each) => stateOf(each, container)?.waiting).find(Boolean);
      if (/^(ImagePullBackOff|InvalidImageName|ErrImageNeverPull)$/.test(waiting?.reason ?? ""))
        throw new Failure(
          `The cluster cannot pull the image (${waiting?.message}). Submit again with an --image that it can.`,
        );
      const unmet = pods.flatMap(({ status }) => status?.conditions ?? []).find(({ status }) => status === "False");
      const news = `Waiting for the ${component}'s pod (${waiting?.reason ?? unmet?.message ?? "not made yet"}).`;
      if (news !== said) say(news);
      said = news;
    }
    throw new Failure(
      `No pod has started in ${WAIT_MINUTES} minutes. See why with kubectl get events, and repeat this command.`,
    );
  }
}
