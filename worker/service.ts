import { setTimeout as sleep } from "node:timers/promises";
import type { ConsumerMessages, JsMsg } from "nats";
import { decode, encode, Malformed } from "../src/protocol/codec.ts";
import { type Answer, type Order, orderSchema, subjects } from "../src/protocol/messages.ts";
import { taskSchema } from "../src/protocol/task.ts";
import type { Broker } from "./broker/broker.ts";
import { announce, Roster } from "./broker/presence.ts";
import { ACK_WAIT_MS } from "./broker/queue.ts";
import { get, unwrap, wrap } from "./broker/store.ts";
import { JobCache } from "./job-cache.ts";
import type { Pool } from "./pool.ts";

/** Shorter than the wait for an acknowledgement, so a frozen worker's open pulls cannot catch the same task again. */
const PULL_MS = 4000;
/** A task that has been handed out this often probably kills the workers that take it. */
const MOST_DELIVERIES = 25;

/** Feeds a pool from the work queue: each free thread pulls one task. */
export class Service {
  readonly counts = { done: 0, failed: 0, malformed: 0 };
  private readonly held = new Set<JsMsg>();
  private readonly pulls = new Set<ConsumerMessages>();
  private readonly jobs: JobCache;
  private stopping = false;

  constructor(
    private readonly broker: Broker,
    private readonly pool: Pick<Pool, "threads" | "run">,
  ) {
    this.jobs = new JobCache((hash) => get(broker, hash));
  }

  get busy(): number {
    return this.held.size;
  }

  /** Serves until the signal, and then hands back the tasks that it holds. */
  async serve(signal: AbortSignal): Promise<void> {
    const { broker, pool } = this;
    const leave = announce(broker, "worker", () => ({
      threads: pool.threads,
      busy: this.busy,
      tasks: this.counts.done,
    }));
    new Roster(broker, "coordinator"); // It logs those of another version.
    const heartbeat = setInterval(() => this.tell(this.held, "working"), ACK_WAIT_MS / 5);
    try {
      const stopped = new Promise((resolve) =>
        signal.aborted ? resolve(null) : signal.addEventListener("abort", resolve),
      );
      await Promise.race([stopped, broker.lost, ...Array.from({ length: pool.threads }, () => this.feedOneThread())]);
    } finally {
      this.stopping = true;
      clearInterval(heartbeat);
      leave();
      // The pulls end first, or the broker would give the tasks straight back.
      for (const pull of this.pulls) pull.stop();
      await broker.flush();
      if (this.held.size > 0) broker.log.info({ tasks: this.held.size }, "handing back the tasks under way");
      this.tell(this.held, "nak");
      this.held.clear();
    }
  }

  private tell(messages: Iterable<JsMsg>, what: "working" | "ack" | "nak" | "term"): void {
    if (this.broker.connected && !this.broker.connection.isClosed()) for (const message of messages) message[what]();
  }

  private async feedOneThread(): Promise<void> {
    while (!this.stopping) {
      const asked = performance.now();
      const message = await this.pull().catch(() => undefined); // The broker has said why.
      if (message && this.stopping) this.tell([message], "nak");
      else if (message) await this.handle(message);
      else {
        this.broker.recheck();
        if (performance.now() - asked < PULL_MS / 2) await sleep(250, undefined, { ref: false });
      }
    }
  }

  private async pull(): Promise<JsMsg | undefined> {
    let pull: ConsumerMessages | undefined;
    try {
      return await this.broker.use(async ({ consumer }) => {
        pull = await consumer.fetch({ max_messages: 1, expires: PULL_MS });
        this.pulls.add(pull);
        for await (const message of pull) return message;
        return undefined;
      });
    } finally {
      pull?.stop();
      if (pull) this.pulls.delete(pull);
    }
  }

  private async handle(message: JsMsg): Promise<void> {
    const { broker } = this;
    let order: Order;
    try {
      order = decode(orderSchema, message.data);
      if (order.fingerprint !== broker.fingerprint) throw new Malformed("it is for another version");
    } catch (error) {
      this.counts.malformed++;
      broker.complain("Dropped a malformed task.", (error as Error).message);
      this.tell([message], "term");
      return;
    }

    this.held.add(message);
    const answer = await this.answer(order, message.info.deliveryCount).catch(() => undefined);
    // Without an answer the object store is in trouble; the task comes round again when its wait is over.
    if (!this.held.delete(message) || !answer) return;
    // The reply goes before the acknowledgement, so a task that has left the queue has been answered.
    broker.publish(subjects.replies(order.channel), encode({ fingerprint: broker.fingerprint, id: order.id, answer }));
    this.tell([message], "ack");
  }

  private async answer(order: Order, deliveries: number): Promise<Answer> {
    const [job, bytes] = await Promise.all([this.jobs.get(order.job), unwrap(this.broker, order.body)]);
    if (!job || !bytes) return { kind: "missing" };
    let result: Uint8Array;
    try {
      if (deliveries > MOST_DELIVERIES)
        throw new Error(`${MOST_DELIVERIES} workers took this task, and none finished it.`);
      result = encode(await this.pool.run(job, decode(taskSchema, bytes)));
    } catch (error) {
      const message = String((error as Error).message).slice(0, 1000);
      if (!this.stopping) this.broker.complain("A task failed.", message);
      this.counts.failed++;
      return { kind: "error", message };
    }
    this.counts.done++;
    return { kind: "result", body: await wrap(this.broker, result) };
  }
}
