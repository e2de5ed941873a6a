import type { Job } from "../src/protocol/job.ts";
import type { Result, Task } from "../src/protocol/task.ts";

/** All that the coordinator knows of its workers. */
export interface Executor {
  /** How many tasks can run at once, just now. */
  readonly threads: number;
  /** About what it costs to send a task and get its result, in seconds. */
  readonly overhead: number;
  open(job: Job): Channel;
  close(): Promise<void>;
}

/** One analysis's way to the workers. */
export interface Channel {
  /**
   * Resolves once, however often the task is lost or repeated. `check` throws Malformed for a result that does not fit
   * the task; an executor whose results come from outside the process applies it.
   */
  submit(task: Task, check: (result: Result) => void): Promise<Result>;
  /** Gives up the tasks that are still open. */
  close(): void;
}
