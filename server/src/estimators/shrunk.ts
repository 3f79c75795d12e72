// Empirical Bayes means, after James and Stein (1961), and correlations moved toward their average.
//
// The prior mean of asset i is g·bᵢ, where g is the average of the m means, and bᵢ = (1 + βᵢ)/2 lies halfway between 1
// and its beta on the equal-weight portfolio. The deviations d = μ̂ − g·b hold noise of covariance N = PΣPᵀ/n, with
// P = I − b1ᵀ/m and k = (tr N)²/tr(N²) degrees of freedom. With q = dᵀd/tr N, the share s of d that is real has a
// posterior density on (0, 1) in proportion to (1 − s)^(2 + k/2)·exp(−kq(1 − s)/2). The estimate is g·b + E[s]·d.
import { average, diagonal, dot, times, type Vector } from "../numerics/dense.js";
import { equalWeights, type Moments } from "../numerics/weighted-moments.js";
import { constantCorrelation } from "./ledoit-wolf.js";

export interface ShrunkMeans {
  mean: Vector;
  /** The posterior variance of one asset's d. */
  variance: number;
}

/** E[u] for a density on (0, 1) in proportion to u^(a − 1)·exp(−xu), from the series of the incomplete gamma function. */
export function truncatedGammaMean(a: number, x: number): number {
  let total = 0;
  for (let j = 1, term = 1 / (a + 1); term > 1e-17 * total && total < 1e17; term *= x / (a + ++j)) total += term;
  return (a * total) / (1 + x * total);
}

export function shrunkMeans({ mean, covariance }: Moments, n: number): ShrunkMeans {
  const m = mean.length;
  const withIndex = times(covariance, equalWeights(m));
  const indexVariance = average(withIndex);
  const level = average(diagonal(covariance, m));
  const b = withIndex.map((value) => (indexVariance > 1e-12 * level ? (1 + value / indexVariance) / 2 : 1));
  let trace = 0;
  let traceOfSquare = 0;
  for (let i = 0; i < m; i++) {
    const byB = b[i] * indexVariance - withIndex[i];
    for (let j = 0; j < m; j++) {
      const entry = covariance[i * m + j] - b[i] * withIndex[j] + byB * b[j];
      traceOfSquare += entry * entry;
      if (i === j) trace += entry;
    }
  }
  if (!(trace > 1e-12 * level)) return { mean, variance: 0 };
  const grandMean = average(mean);
  const d = mean.map((value, i) => value - grandMean * b[i]);
  const k = (trace * trace) / traceOfSquare;
  const noiseShare = truncatedGammaMean(3 + k / 2, (k * n * dot(d, d)) / trace / 2);
  return { mean: mean.map((value, i) => value - noiseShare * d[i]), variance: ((1 - noiseShare) * trace) / (n * m) };
}

/** The fewer the periods for each asset, the further the correlations move, but never more than halfway. */
export function shrunkCorrelations({ mean: { length: m }, covariance }: Moments, n: number) {
  const shrinkage = Math.min(0.5, m / (m + n));
  const { matrix } = constantCorrelation(covariance, diagonal(covariance, m));
  for (let k = 0; k < m * m; k++) matrix[k] = shrinkage * matrix[k] + (1 - shrinkage) * covariance[k];
  return { covariance: matrix, shrinkage };
}
