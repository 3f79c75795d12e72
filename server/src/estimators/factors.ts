// Σ = BΣ_fBᵀ + diag(residual variances). With 1/n throughout, the diagonal is the sample's own.
import { dot, pick, type Vector } from "../numerics/dense.js";
import { leadingEigenpairs } from "../numerics/lanczos.js";
import { required } from "../numerics/once.js";
import type { Moments } from "../numerics/weighted-moments.js";
import type { Rows } from "./estimation.js";

/** `loadings` are on uncorrelated factors of unit variance. */
function factorCovariance(loadings: Vector[], { mean, covariance }: Moments): Vector {
  const m = mean.length;
  const result = new Float64Array(m * m);
  for (const loading of loadings) {
    for (let i = 0; i < m; i++) for (let j = 0; j < m; j++) result[i * m + j] += loading[i] * loading[j];
  }
  for (let i = 0; i < m; i++) result[i * m + i] = covariance[i * m + i];
  return result;
}

export function observedFactors({ size: m, values, weights, periods, series }: Rows, sample: Moments, names: string[]) {
  const n = weights.length;
  const product = (a: Vector, b: Vector) => weights.reduce((total, weight, t) => total + weight * a[t] * b[t], 0);
  // Gram–Schmidt from the intercept on. A factor that earlier ones explain adds nothing.
  const basis: Vector[] = [new Float64Array(n).fill(1)];
  for (const name of names) {
    const rest = pick(required(series, name), periods);
    const size = product(rest, rest);
    for (const earlier of basis) {
      const along = product(rest, earlier);
      for (let t = 0; t < n; t++) rest[t] -= along * earlier[t];
    }
    const variance = product(rest, rest);
    if (variance > 1e-14 * size) basis.push(rest.map((value) => value / Math.sqrt(variance)));
  }
  const loadings = basis.slice(1).map((factor) => {
    const loading = new Float64Array(m);
    for (let t = 0; t < n; t++) {
      const by = weights[t] * factor[t];
      if (by !== 0) for (let i = 0; i < m; i++) loading[i] += by * (values[t * m + i] - sample.mean[i]);
    }
    return loading;
  });
  return factorCovariance(loadings, sample);
}

export function principalComponents(sample: Moments, components: number): Vector {
  if (dot(sample.covariance, sample.covariance) === 0) return sample.covariance;
  const pairs = leadingEigenpairs(sample.covariance, sample.mean.length, components);
  const loadings = pairs.map(({ value, vector }) => vector.map((entry) => entry * Math.sqrt(Math.max(value, 0))));
  return factorCovariance(loadings, sample);
}
