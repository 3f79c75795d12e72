// Correlations without their noise (Laloux, Cizeau, Bouchaud and Potters, 1999 and 2000). For m assets and n periods,
// noise alone gives the correlation matrix eigenvalues up to the Marchenko–Pastur edge (1 − λ₁/m)(1 + √(m/n))², where
// λ₁ is the largest eigenvalue and so 1 − λ₁/m the share of variance that the market leaves. The eigenvalues up to the
// edge are replaced by their average. The result is scaled so that each asset keeps its sample variance.
import { average, diagonal, sum, type Vector } from "../numerics/dense.js";
import { spectrumOf, withEigenvalues } from "../numerics/spectrum.js";
import type { Moments } from "../numerics/weighted-moments.js";
import type { Rows } from "./estimation.js";

/** Multiplies row i and column i by `factors[i]`, in place. */
function scaleBothWays(matrix: Vector, factors: Vector): Vector {
  const m = factors.length;
  for (let i = 0; i < m; i++) for (let j = 0; j < m; j++) matrix[i * m + j] *= factors[i] * factors[j];
  return matrix;
}

export function denoised({ size: m, weights }: Rows, { covariance }: Moments): Vector {
  const variances = diagonal(covariance, m);
  const inverses = variances.map((variance) => (variance > 0 ? variance ** -0.5 : 0));
  const spectrum = spectrumOf(scaleBothWays(covariance.slice(), inverses), m);
  const { values } = spectrum;
  const edge = (1 - values[0] / sum(values)) * (1 + Math.sqrt(m / weights.length)) ** 2;
  const signal = values.filter((value) => value > edge);
  const noise = signal.length < m ? Math.max(0, average(values.subarray(signal.length))) : 0;
  const cleaned = withEigenvalues(spectrum, signal, noise);
  const factors = variances.map((variance, i) => (variance > 0 ? Math.sqrt(variance / cleaned[i * m + i]) : 0));
  return scaleBothWays(cleaned, factors);
}
