import { mean, times } from "../simulation/distributions.js";

/** Runs a module's `analyse` on each setting, with `index` from 0 to `replicates` − 1. Gives each setting's results. */
export function analyseEach(pool, module, settings, { seed, replicates }) {
  const tasksOf = (setting) => times(replicates, (index) => ({ ...setting, seed, index }));
  return Promise.all(settings.map((setting) => pool.map(module, "analyse", tasksOf(setting))));
}

export const listed = (values, digits = 2) => values.map((value) => value.toFixed(digits)).join(" ");

/** The mean of lists of one length, place by place. */
export const meanOfLists = (lists) => lists[0].map((_, place) => mean(lists.map((list) => list[place])));

/** The shares of the values that are 0, 1, ... `most`. */
export const shares = (values, most) => times(most + 1, (n) => mean(values.map((value) => Number(value === n))));

/** The largest difference between two runs' shares. */
export const gap = ([first, second]) => Math.max(...first.map((share, i) => Math.abs(share - second[i])));
