import { arrayRange, clockTime, type Scheduler } from "./scheduler.ts";

/** sbatch reads a directive with quotes and backslashes, and expands nothing. */
const word = (text: string) => (/^[\w.,-]+$/.test(text) ? text : `"${text.replace(/["\\]/g, "\\$&")}"`);

/** Seconds between the warning and the limit. Slurm may send it up to a minute sooner. */
const notice = (limit?: number) => (limit === undefined ? 60 : Math.min(120, Math.ceil(limit / 10)));

export const slurm: Scheduler = {
  title: "Slurm",
  prefix: "#SBATCH",
  script: "deploy/batch/slurm.sh",
  submit: "sbatch",
  show: ["squeue", "--jobs"],
  cancel: "scancel",
  directives: ({ name, nodes, tasks, workers, threads, memory, time, partition, account }) => [
    `--job-name=${word(name)}`,
    `--nodes=${nodes}`,
    "--ntasks-per-node=1",
    threads !== undefined && `--cpus-per-task=${threads}`,
    memory !== undefined && `--mem=${memory}M`,
    time !== undefined && `--time=${clockTime(time)}`,
    partition && `--partition=${word(partition)}`,
    account && `--account=${word(account)}`,
    tasks !== undefined && `--array=${arrayRange(tasks, workers)}`,
    `--signal=B:USR1@${notice(time)}`,
    "--requeue",
    "--open-mode=append",
  ],
  idIn: (answer) => /batch job (\d+)/.exec(answer)?.[1] ?? answer,
};
