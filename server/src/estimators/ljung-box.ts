import { average, dot, type Vector } from "../numerics/dense.js";

/** It must be even, for `chiSquareTail`. */
export const LJUNG_BOX_LAGS = 20;

/** P(χ² > x). With 2k degrees of freedom it is exactly the chance that a Poisson count of mean x/2 is below k. */
export function chiSquareTail(x: number, evenDegrees: number): number {
  let tail = 0;
  for (let k = 0, term = Math.exp(-x / 2); k < evenDegrees / 2; term *= x / 2 / ++k) tail += term;
  return Math.min(tail, 1);
}

/** The p-value of no autocorrelation. A constant series has none. */
export function ljungBox(series: Vector): number {
  const n = series.length;
  const mean = average(series);
  const x = series.map((value) => value - mean);
  const total = dot(x, x);
  if (total <= 1e-22 * dot(series, series)) return 1;
  let statistic = 0;
  for (let lag = 1; lag <= LJUNG_BOX_LAGS; lag++) {
    let product = 0;
    for (let t = lag; t < n; t++) product += x[t] * x[t - lag];
    statistic += (product / total) ** 2 / (n - lag);
  }
  return chiSquareTail(n * (n + 2) * statistic, LJUNG_BOX_LAGS);
}

/** Whether so many rejections at `level`, among independent tests, would come by chance less than 5% of the time. */
export function moreThanChance(rejections: number, tests: number, level: number): boolean {
  let fewer = 0;
  for (let k = 0, chance = (1 - level) ** tests; k < rejections; k++) {
    fewer += chance;
    chance *= ((tests - k) / (k + 1)) * (level / (1 - level));
  }
  return fewer >= 0.95 - 1e-12;
}
