import { readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { posix } from "node:path";
import { InputError } from "../src/input-error.ts";

const MAX_THREADS = 1024;

function textOf(path: string): string {
  try {
    return readFileSync(path, "utf8");
  } catch {
    return ""; // Most systems have only some of these files.
  }
}

/** The CPU quotas of this process's cgroup and of those above it, in version 2 and version 1. */
function quotas(read: (path: string) => string): number[] {
  const own = /^0::(.*)$/m.exec(read("/proc/self/cgroup"))?.[1] ?? "/";
  const groups = own.split("/").map((_, depth, parts) => parts.slice(0, depth + 1).join("/"));
  const pairs = groups.map((group) => read(posix.join("/sys/fs/cgroup", group, "cpu.max")).split(" "));
  pairs.push(["quota", "period"].map((name) => read(`/sys/fs/cgroup/cpu/cpu.cfs_${name}_us`)));
  return pairs.map(([quota, period]) => Number(quota) / Number(period));
}

/** The least of the cores, the container's quota (which Node 20 ignores) and the scheduler's allocation. */
export function defaultThreads(env = process.env, read = textOf, cores = availableParallelism()): number {
  const allocation = Number(
    env.SLURM_CPUS_PER_TASK ?? env.SLURM_CPUS_ON_NODE ?? env.PBS_NUM_PPN ?? env.NCPUS ?? env.NSLOTS,
  );
  const limits = [cores, allocation, ...quotas(read)].filter((limit) => limit > 0);
  return Math.max(1, Math.floor(Math.min(...limits)));
}

export function threadCount(asked = defaultThreads()): number {
  if (Number.isInteger(asked) && asked >= 1 && asked <= MAX_THREADS) return asked;
  throw new InputError(`The number of threads must be a whole number from 1 to ${MAX_THREADS}, not ${asked}.`);
}
