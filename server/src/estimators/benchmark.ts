// From the assets' own returns and moments to those over the benchmark.
import {
  average,
  cholesky,
  diagonal,
  dot,
  quadratic,
  solveFactored,
  tabulate,
  times,
  type Vector,
} from "../numerics/dense.js";
import { equalWeights, type Moments, weightedMoments } from "../numerics/weighted-moments.js";
import type { Benchmark, WindowData } from "./window.js";

export function benchmarkReturns({ returns, assets, benchmark }: WindowData): Vector {
  if (benchmark.kind === "series") return benchmark.returns;
  if (benchmark.kind === "weights") return times(returns, benchmark.weights);
  return new Float64Array(returns.length / assets.length).fill(benchmark.rate);
}

export function excessReturns(data: WindowData): Vector {
  const { returns, benchmark } = data;
  if (benchmark.kind === "rate" && benchmark.rate === 0) return returns;
  const [u, size] = [benchmarkReturns(data), data.assets.length];
  const excess = new Float64Array(returns.length);
  for (let t = 0; t < u.length; t++) for (let k = t * size; k < (t + 1) * size; k++) excess[k] = returns[k] - u[t];
  return excess;
}

export const shifted = (mean: Vector, by: number): Vector => mean.map((value) => value + by);

/** The moments of r − u, for a benchmark that those of r determine. */
export function excessMoments(
  { mean, covariance }: Moments,
  benchmark: Exclude<Benchmark, { kind: "series" }>,
): Moments {
  if (benchmark.kind === "rate") return { mean: shifted(mean, -benchmark.rate), covariance };
  const m = mean.length;
  const cross = times(covariance, benchmark.weights);
  const variance = dot(cross, benchmark.weights);
  const active = new Float64Array(m * m);
  for (let i = 0, k = 0; i < m; i++) {
    for (let j = 0; j < m; j++, k++) active[k] = covariance[k] - (cross[i] + cross[j]) + variance;
  }
  return { mean: shifted(mean, -dot(mean, benchmark.weights)), covariance: active };
}

/** The mix of assets that tracks a series best. With few periods for each asset a ridge steadies it. */
export function trackingMix(series: Vector, returns: Vector): { mix: Vector; ridge: number; unexplained: number } {
  const [n, m] = [series.length, returns.length / series.length];
  const { covariance } = weightedMoments(returns, m, equalWeights(n));
  const centred = shifted(series, -average(series));
  const cross = tabulate(m, (i) => centred.reduce((total, value, t) => total + value * returns[t * m + i], 0) / n);
  const ridge = (n > 2 * m ? 1e-10 : 1e-2) * average(diagonal(covariance, m));
  const steadied = covariance.map((value, k) => (k % (m + 1) === 0 ? value + ridge : value));
  const mix = solveFactored(cholesky(steadied, m), cross);
  const unexplained = dot(centred, centred) / n - 2 * dot(mix, cross) + quadratic(covariance, mix);
  return { mix, ridge, unexplained: Math.max(0, unexplained) };
}
