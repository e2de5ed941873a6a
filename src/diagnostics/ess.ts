import FFT from "fft.js";
import { type Chains, isConstant, mean, variance } from "./draws.ts";

/** The effective sample size of chains of equal length (Vehtari et al. 2021); null if all draws are the same. */
export function effectiveSampleSize(chains: Chains): number | null {
  if (isConstant(chains)) return null;
  const { length } = chains[0];
  const covariances = meanAutocovariance(chains);
  const within = (covariances[0] * length) / (length - 1);
  const total = covariances[0] + variance(Float64Array.from(chains, mean));
  const correlation = (lag: number) => (lag === 0 ? 1 : 1 - (within - covariances[lag]) / total);
  const draws = chains.length * length;
  // Antithetic chains can give a time near 0, so the size is capped at draws × log10(draws), as in Stan.
  return draws / Math.max(autocorrelationTime(correlation, length), 1 / Math.log10(draws));
}

/** Geyer's initial monotone sequence: sums pairs of lags while they are positive, and never lets a pair rise. */
function autocorrelationTime(correlation: (lag: number) => number, length: number): number {
  const pairAt = (lag: number) => correlation(lag) + correlation(lag + 1);
  let sum = 0;
  let least = Number.POSITIVE_INFINITY;
  let lag = 0;
  for (; lag < length - 5 && pairAt(lag) > 0; lag += 2) {
    least = Math.min(least, pairAt(lag));
    sum += least;
  }
  // With no pair to sum, R's posterior package gives 2.
  if (lag === 0) return 2;
  const lastEven = pairAt(lag) >= 0 ? correlation(lag) : Math.max(correlation(lag), 0);
  return 2 * sum - 1 + lastEven;
}

/** For each lag, averaged over the chains. Their power spectra add, so one inverse transform serves them all. */
function meanAutocovariance(chains: Chains): Float64Array {
  const { length } = chains[0];
  // Padding to twice the length keeps the end of a chain from wrapping round to its start.
  const size = 2 ** Math.ceil(Math.log2(2 * length));
  const fft = new FFT(size);
  const centred = new Float64Array(size);
  // Complex arrays interleave real and imaginary parts.
  const spectrum = new Float64Array(2 * size);
  const power = new Float64Array(2 * size);
  for (const chain of chains) {
    const centre = mean(chain);
    for (let i = 0; i < length; i++) centred[i] = chain[i] - centre;
    fft.realTransform(spectrum, centred);
    for (let i = 0; i <= size; i += 2) power[i] += spectrum[i] ** 2 + spectrum[i + 1] ** 2;
  }
  fft.completeSpectrum(power);
  fft.inverseTransform(spectrum, power);
  return centred.subarray(0, length).map((_, lag) => spectrum[2 * lag] / (length * chains.length));
}
