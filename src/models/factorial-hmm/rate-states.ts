import type { Move } from "../../mcmc/model.ts";
import type { Random } from "../../mcmc/random.ts";
import { MOST_RATES } from "../alignments/limits.ts";
import { sum } from "../alignments/patterns.ts";
import { changed, logCutPoisson, move, stride } from "../alignments/proposals.ts";
import type { Parameters, State } from "../alignments/state.ts";
import { withStayRedrawn } from "../alignments/stay.ts";
import { logGamma } from "../shared/log-gamma.ts";

/** The log of a rate is uniform between these (Mantzaris 2011, equation 4.22). */
const [LOWEST, HIGHEST] = [-3, 2];
const WIDTH = HIGHEST - LOWEST;
const EXPECTED_STATES = 2;
/** A search starts with this many, as a state is more easily dropped than found. */
export const FIRST_STATES = 3;
/** The mean distance from a state that is split to each of its halves. */
const SPLIT_MEAN = 0.25;

const count = (state: State) => state.logRates.length;

const propose = (state: State, logRates: number[], logHastings = 0) =>
  changed(state, "logRates", { values: logRates.sort((a, b) => a - b), logHastings });

/** Rates have no labels, so they are kept sorted, and n of them have the density n! / widthⁿ. */
export function rateStates(setting: "auto" | number, usualRate: number, samplesStay: boolean): Parameters {
  const jumps = setting === "auto";
  const logCount = jumps ? logCutPoisson(EXPECTED_STATES, MOST_RATES) : () => 0;
  const first = jumps ? FIRST_STATES : setting;
  const centre = Math.min(HIGHEST - 1, Math.max(LOWEST + 1, Math.log(usualRate)));

  const walk: Move<State>["propose"] = (state, random, step) => {
    const index = random.integer(count(state));
    return propose(state, state.logRates.with(index, state.logRates[index] + stride(random, step)));
  };
  const shift: Move<State>["propose"] = (state, random, step) => {
    const distance = stride(random, step);
    return propose(
      state,
      state.logRates.map((logRate) => logRate + distance),
    );
  };

  return {
    start: (state, random) => ({
      ...state,
      logRates: Array.from({ length: first }, (_, i) => centre - 1 + (2 * (i + random.uniform())) / first),
    }),
    logPrior({ logRates }) {
      const states = logRates.length;
      if (logRates[0] < LOWEST || logRates[states - 1] > HIGHEST) return -Infinity;
      return logCount(states) + logGamma(states + 1) - states * Math.log(WIDTH);
    },
    moves: [
      move("rate", first + 1, walk, { step: 0.2 }),
      move("all rates", 1, shift, { step: 0.1 }),
      ...(jumps ? rateJumps().map((jump) => (samplesStay ? withStayRedrawn(jump, "rateStay", count) : jump)) : []),
    ],
    columns(state) {
      const rates = state.logRates.map(Math.exp);
      return jumps
        ? { rateStates: rates.length, meanRate: sum(rates) / rates.length }
        : Object.fromEntries(rates.map((rate, i) => [`rate${i + 1}`, rate]));
    },
  };
}

function rateJumps(): Move<State>[] {
  // A birth draws from the prior, and a death picks one of the n + 1 states evenly.
  const add = (state: State, random: Random) =>
    propose(state, [...state.logRates, LOWEST + WIDTH * random.uniform()], Math.log(WIDTH / (count(state) + 1)));
  const drop = (state: State, random: Random) =>
    count(state) > 1
      ? propose(state, state.logRates.toSpliced(random.integer(count(state)), 1), Math.log(count(state) / WIDTH))
      : null;

  // A split picks one of n states, and a merge one of the n neighbouring pairs. (x, u) → (x − u, x + u) has Jacobian 2.
  const logSplit = (distance: number) => Math.log(2 * SPLIT_MEAN) + distance / SPLIT_MEAN;
  const split = (state: State, random: Random) => {
    const { logRates } = state;
    const index = random.integer(logRates.length);
    const distance = random.exponential(SPLIT_MEAN);
    const [lower, upper] = [logRates[index] - distance, logRates[index] + distance];
    if (lower < logRates[index - 1] || upper > logRates[index + 1]) return null;
    return propose(state, logRates.toSpliced(index, 1, lower, upper), logSplit(distance));
  };
  const merge = (state: State, random: Random) => {
    if (count(state) === 1) return null;
    const index = random.integer(count(state) - 1);
    const [lower, upper] = state.logRates.slice(index);
    return propose(state, state.logRates.toSpliced(index, 2, (lower + upper) / 2), -logSplit((upper - lower) / 2));
  };

  return [
    move("add rate", 2, add, { reverse: "drop rate" }),
    move("drop rate", 2, drop, { reverse: "add rate" }),
    move("split rate", 2, split, { reverse: "merge rates" }),
    move("merge rates", 2, merge, { reverse: "split rate" }),
  ];
}
