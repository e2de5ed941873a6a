import { expect, test } from "vitest";
import { defaultThreads } from "../../worker/thread-count.ts";

test.each([
  ["the cores, with no limit", {}, { "/sys/fs/cgroup/cpu.max": "max 100000\n" }, 64],
  ["a container's quota", {}, { "/sys/fs/cgroup/cpu.max": "250000 100000\n" }, 2],
  ["at least one", {}, { "/sys/fs/cgroup/cpu.max": "50000 100000\n" }, 1],
  [
    "a parent group's quota",
    {},
    { "/proc/self/cgroup": "0::/jobs/7\n", "/sys/fs/cgroup/jobs/cpu.max": "600000 100000\n" },
    6,
  ],
  [
    "a version 1 quota",
    {},
    { "/sys/fs/cgroup/cpu/cpu.cfs_quota_us": "300000\n", "/sys/fs/cgroup/cpu/cpu.cfs_period_us": "100000\n" },
    3,
  ],
  ["Slurm's allocation", { SLURM_CPUS_PER_TASK: "8", SLURM_CPUS_ON_NODE: "16" }, {}, 8],
  ["PBS's allocation", { NCPUS: "4" }, {}, 4],
])("the default number of threads is %s", (_, env, files, expected) => {
  expect(defaultThreads(env, (path) => files[path] ?? "", 64)).toBe(expected);
});
