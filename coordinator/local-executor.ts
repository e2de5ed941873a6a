import type { Job } from "../src/protocol/job.ts";
import { Pool, shareJob } from "../worker/pool.ts";
import type { Channel, Executor } from "./executor.ts";

/** Runs tasks on threads of this process. */
export class LocalExecutor implements Executor {
  readonly overhead = 0.0002;
  private pool?: Pool;

  constructor(readonly threads: number) {}

  open(job: Job): Channel {
    this.pool ??= new Pool(this.threads);
    const { pool } = this;
    const shared = shareJob(job);
    return { submit: (task) => pool.run(shared, task), close: () => {} };
  }

  async close(): Promise<void> {
    await this.pool?.close();
  }
}
