import type { Job } from "../src/protocol/job.ts";
import { shareJob } from "./pool.ts";

const MOST_BYTES = 512 * 2 ** 20;
const MOST_JOBS = 1024;

/** The jobs that a worker has fetched, the most recently used last. Threads that ask at once share one fetch. */
export class JobCache {
  private readonly jobs = new Map<string, { job: Promise<Job | null>; bytes: number }>();

  constructor(private readonly fetch: (hash: string) => Promise<Uint8Array | null>) {}

  /** Null if the job is not to be had just now. */
  get(hash: string): Promise<Job | null> {
    const entry = this.jobs.get(hash) ?? { job: this.load(hash), bytes: 0 };
    this.jobs.delete(hash);
    this.jobs.set(hash, entry);
    return entry.job;
  }

  private async load(hash: string): Promise<Job | null> {
    let bytes: Uint8Array | null = null;
    try {
      bytes = await this.fetch(hash);
      return bytes && shareJob({ hash, bytes });
    } finally {
      const entry = this.jobs.get(hash);
      if (entry && bytes) entry.bytes = bytes.length;
      else this.jobs.delete(hash);
      this.trim();
    }
  }

  private trim(): void {
    let total = [...this.jobs.values()].reduce((sum, { bytes }) => sum + bytes, 0);
    for (const [hash, { bytes }] of this.jobs) {
      if (this.jobs.size === 1 || (total <= MOST_BYTES && this.jobs.size <= MOST_JOBS)) return;
      total -= bytes;
      this.jobs.delete(hash);
    }
  }
}
