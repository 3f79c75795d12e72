import { average, cholesky, diagonal, dot, solveFactored, sum, type Vector } from "../numerics/dense.js";
import type { Moments } from "../numerics/weighted-moments.js";

/** Jorion (1986): shrinks the means toward that of the minimum-variance portfolio. */
export function jorionMean({ mean, covariance }: Moments, n: number, isSampleCovariance: boolean): Vector {
  const m = mean.length;
  // Excess returns over a portfolio, and resamples, have singular matrices.
  const ridge = 1e-10 * average(diagonal(covariance, m));
  if (ridge === 0) return mean;
  const lower = cholesky(
    covariance.map((value, k) => (k % (m + 1) === 0 ? value + ridge : value)),
    m,
  );
  const safest = solveFactored(lower, new Float64Array(m).fill(1));
  const grandMean = dot(safest, mean) / sum(safest);
  const spread = mean.map((value) => value - grandMean);
  // (n − m − 2)/n makes the inverse of the 1/n sample covariance unbiased.
  const distance = (isSampleCovariance ? n - m - 2 : n) * dot(spread, solveFactored(lower, spread));
  const shrinkage = (m + 2) / (m + 2 + distance);
  return mean.map((value, i) => value - shrinkage * spread[i]);
}
