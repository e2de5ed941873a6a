const TARGET_ACCEPTANCE = 0.35;
const SMALLEST_STEP = 1e-5;
const LARGEST_STEP = 4;

/**
 * The step size that would have given the target acceptance rate. For a normal step s on a normal target the rate is
 * (2/π)·atan(2σ/s) (Gelman et al. 1996). A few imagined proposals at the target keep a short round from overreacting.
 */
export function tunedStep(step: number, proposed: number, accepted: number): number {
  const rate = (accepted + 4 * TARGET_ACCEPTANCE) / (proposed + 4);
  const tuned = (step * Math.tan((Math.PI / 2) * rate)) / Math.tan((Math.PI / 2) * TARGET_ACCEPTANCE);
  return Math.min(LARGEST_STEP, Math.max(SMALLEST_STEP, tuned));
}
/** A screened move that is accepted more often than this is tried less, but never less than `SMALLEST_SHARE` as often. */
const ENOUGH_ACCEPTANCE = 0.06;
const SMALLEST_SHARE = 0.15;

/**
 * The share of its weight that a screened move keeps on a rung. Such moves are costly once they pass the screen, and
 * on a hot rung most do; a few accepted in each round are all that the ladder can use.
 */
export function tunedShare(proposed: number, accepted: number): number {
  return Math.min(1, Math.max(SMALLEST_SHARE, (ENOUGH_ACCEPTANCE * (proposed + 20)) / (accepted + 1)));
}
