import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { launch, newFolder } from "./processes.js";

/** PhyloNet samples nothing at a shorter interval than this. */
const SAMPLE_EVERY = 100;

/**
 * PhyloNet's iterations a second on one thread. `nexus(flags)` gives its input. Start-up and the compiler's warm-up are
 * left out, in its favour, by taking a short run from a long one.
 */
export async function phylonetRate(command, nexus, expectedRate) {
  const timed = async (iterations) => {
    const file = join(newFolder(), "input.nex");
    writeFileSync(file, nexus(`-cl ${iterations} -bl ${SAMPLE_EVERY} -sf ${SAMPLE_EVERY} -sd 1 -pl 1`));
    const { seconds, output } = await launch(["sh", "-c", `${command} "$1"`, "sh", file], { cwd: join(file, "..") })
      .exited;
    if (!/Total elapsed time/i.test(output)) throw new Error(`PhyloNet did not finish:\n${output.slice(-2000)}`);
    return seconds;
  };
  const short = 2 * SAMPLE_EVERY;
  const extra = SAMPLE_EVERY * Math.ceil((20 * expectedRate) / SAMPLE_EVERY);
  const base = await timed(short);
  return extra / ((await timed(short + extra)) - base);
}
