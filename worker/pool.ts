import { Piscina } from "piscina";
import type { Job } from "../src/protocol/job.ts";
import type { Result, Task } from "../src/protocol/task.ts";

/** The job with its bytes in shared memory, so that every task can carry them at no cost. */
export function shareJob({ hash, bytes }: Job): Job {
  const shared = new Uint8Array(new SharedArrayBuffer(bytes.length));
  shared.set(bytes);
  return { hash, bytes: shared };
}

/** A fixed number of threads that perform tasks in the order of their arrival. */
export class Pool {
  private readonly piscina: Piscina<{ job: Job; task: Task }, Result>;

  constructor(readonly threads: number) {
    this.piscina = new Piscina({
      filename: new URL("./perform.js", import.meta.url).href,
      minThreads: threads,
      maxThreads: threads,
      recordTiming: false,
      // Flags such as --input-type, which a script's parent may have, stop a thread from loading its file.
      execArgv: process.execArgv.filter((flag) => /^--(cpu-prof|heap-prof|enable-source-maps)/.test(flag)),
    });
  }

  run(job: Job, task: Task): Promise<Result> {
    return this.piscina.run({ job, task });
  }

  /** Stops at once; tasks under way are rejected. */
  close(): Promise<void> {
    return this.piscina.destroy();
  }
}
