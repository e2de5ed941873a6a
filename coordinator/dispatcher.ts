import type { Model } from "../src/mcmc/model.ts";
import { type Chain, type Segment, type Stretch, walk } from "../src/mcmc/segment.ts";
import type { ModelFamily } from "../src/models/family.ts";
import { Malformed, validate } from "../src/protocol/codec.ts";
import { MAX_SPAN, type Result } from "../src/protocol/task.ts";
import type { Channel, Executor } from "./executor.ts";

/** A task aims to take no longer, so that analyses take turns and little is lost with a worker. */
const TASK_SECONDS = 0.25;
/** Work is cut no finer than this many times a task's overhead. */
const WORTH_A_TASK = 3;

/**
 * Cuts the work of one analysis into tasks. This is the one place where clocks and the number of workers count, which
 * is safe because no way of cutting changes a result.
 */
export class Dispatcher {
  /** The runs that are not waiting for the others. */
  activeRuns = 1;
  /** Running means of a thread's seconds. The first guess is high, so that the first tasks are short. */
  private perIteration = 0.02;
  private perEvaluation = 0;

  constructor(
    private readonly executor: Executor,
    private readonly channel: Channel,
    private readonly family: ModelFamily,
    private readonly model: Model<unknown>,
    private readonly columns: number,
  ) {}

  /** The threads that one run can expect. */
  private get share(): number {
    return Math.max(1, Math.ceil(this.executor.threads / this.activeRuns));
  }

  /** How many iterations this many chains should take in one go. */
  span(chains: number): number {
    const perTask = Math.ceil(chains / this.share);
    return Math.min(MAX_SPAN, Math.max(1, Math.floor(TASK_SECONDS / (perTask * this.perIteration))));
  }

  /** Every chain's segment, in the order of the chains. */
  async advance(chains: readonly Chain<unknown>[], stretch: Stretch): Promise<Segment<unknown>[]> {
    const iterations = chains.length * (stretch.to - stretch.from);
    const worthwhile = (seconds: number) => Math.floor(seconds / (WORTH_A_TASK * this.executor.overhead));
    const evaluation = this.perEvaluation || this.perIteration;
    const parts = Math.min(this.model.blocks, Math.floor(this.share / chains.length), worthwhile(evaluation));
    const tasks = Math.max(1, Math.min(chains.length, this.share, worthwhile(iterations * this.perIteration)));
    const byBlocks = parts > 1 && !stretch.priorOnly;
    if (!byBlocks) this.perEvaluation = 0;

    // Neighbouring rungs cost about the same, so dealing them out in turn evens the tasks.
    const results = await Promise.all(
      byBlocks
        ? chains.map((chain) => this.walkHere(chain, stretch, parts))
        : Array.from({ length: tasks }, (_, task) =>
            this.walkThere(
              chains.filter((_, i) => i % tasks === task),
              stretch,
            ),
          ),
    );
    const seconds = results.reduce((sum, result) => sum + result.seconds, 0);
    this.perIteration += 0.5 * (Math.max(1e-7, seconds / iterations) - this.perIteration);
    return chains.map((_, i) => results[i % results.length].segments[Math.floor(i / results.length)]);
  }

  private walkThere(chains: Chain<unknown>[], stretch: Stretch): Promise<Result> {
    return this.channel.submit({ kind: "segments", stretch, chains }, ({ segments }) => {
      if (segments.length !== chains.length) throw new Malformed("the number of segments is not that of the task");
      segments.forEach((segment, i) => {
        this.checkSegment(segment, chains[i], stretch);
      });
    });
  }

  private checkSegment(
    segment: Segment<unknown>,
    { rung, steps }: Chain<unknown>,
    { from, to, burnIn, sampleEvery }: Stretch,
  ): void {
    validate(this.family.state, segment.state);
    const first = Math.floor(Math.max(from, burnIn) / sampleEvery) + 1;
    const due = rung === 0 ? Math.max(0, Math.floor(to / sampleEvery) - first + 1) : 0;
    const fits =
      segment.proposed.length === steps.length &&
      segment.accepted.length === steps.length &&
      segment.samples.length === due &&
      segment.samples.every(
        ({ values }, i) => values.length === this.columns && values[0] === (first + i) * sampleEvery,
      );
    if (!fits) throw new Malformed("a segment's counters or samples are not those of the task");
  }

  /** Walks a chain on this thread, and sends each evaluation out in `parts` runs of blocks. */
  private async walkHere(chain: Chain<unknown>, stretch: Stretch, parts: number): Promise<Result> {
    const boundary = (part: number) => Math.floor((part * this.model.blocks) / parts);
    const walker = walk(this.model, chain, stretch);
    let seconds = 0;
    let step = walker.next();
    while (!step.done) {
      const state = step.value;
      const results = await Promise.all(
        Array.from({ length: parts }, (_, part) => {
          const [from, to] = [boundary(part), boundary(part + 1)];
          return this.channel.submit({ kind: "blocks", state, from, to }, ({ blocks }) => {
            if (blocks.length !== to - from) throw new Malformed("the number of blocks is not that of the task");
          });
        }),
      );
      const spent = results.reduce((sum, result) => sum + result.seconds, 0);
      seconds += spent;
      this.perEvaluation += (this.perEvaluation > 0 ? 0.05 : 1) * (spent - this.perEvaluation);
      step = walker.next(results.flatMap((result) => result.blocks).reduce((sum, block) => sum + block, 0));
    }
    return { segments: [step.value], blocks: [], seconds };
  }
}
