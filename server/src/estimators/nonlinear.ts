// Analytical nonlinear shrinkage (Ledoit and Wolf, 2020, Annals of Statistics 48(5)). The sample covariance keeps its
// eigenvectors, and each eigenvalue λ becomes an estimate of the true variance along its eigenvector:
//   λ / ((πcλf)² + (1 − c − πcλH)²),  c = min(1, m/n),
// for m assets and n degrees of freedom. f is a kernel estimate of the density of the eigenvalues at λ, and H is its
// Hilbert transform. With m > n, the m − n directions in which the sample shows no variance get n / (π(m − n)H(0)).
import type { Vector } from "../numerics/dense.js";
import { spectrumOf, withEigenvalues } from "../numerics/spectrum.js";
import type { Moments } from "../numerics/weighted-moments.js";
import type { Rows } from "./estimation.js";

/** With fewer periods the kernel of each eigenvalue reaches below zero. */
export const FEWEST_FOR_NONLINEAR = 13;

/** Beside the largest eigenvalue, one this small is rounding. */
const NEGLIGIBLE = 1e-12;
const ROOT_5 = Math.sqrt(5);

/** Epanechnikov's kernel, with a variance of 1. */
const kernel = (x: number) => (3 / (4 * ROOT_5)) * Math.max(0, 1 - (x * x) / 5);

function hilbertOfKernel(x: number): number {
  const square = x * x;
  // Far out the two terms below cancel, so the series in the kernel's moments takes over.
  if (square > 2500) return -(1 + (1 + (15 / 7 + 125 / 21 / square) / square) / square) / (Math.PI * x);
  const logarithm = Math.log(Math.abs((ROOT_5 - x) / (ROOT_5 + x)));
  const curved = Number.isFinite(logarithm) ? (3 / (4 * ROOT_5)) * (1 - square / 5) * logarithm : 0;
  return (curved - 0.3 * x) / Math.PI;
}

/** The average at `point` of a kernel around each eigenvalue, whose width is `bandwidth` times that eigenvalue. */
function smoothed(shape: (x: number) => number, eigenvalues: Vector, bandwidth: number, point: number): number {
  let total = 0;
  for (let j = 0; j < eigenvalues.length; j++) {
    const width = bandwidth * eigenvalues[j];
    total += shape((point - eigenvalues[j]) / width) / width;
  }
  return total / eigenvalues.length;
}

export function nonlinearShrinkage({ size: m, weights, periods }: Rows, { covariance }: Moments): Vector {
  // A period that a resample repeats adds nothing to the rank, and the mean takes one degree of freedom.
  const n = new Set(periods.filter((_, t) => weights[t] > 0)).size - 1;
  const spectrum = spectrumOf(covariance, m);
  const seen = spectrum.values.filter((value, k) => k < n && value > NEGLIGIBLE * spectrum.values[0]);
  if (seen.length === 0) return covariance;
  const [bandwidth, c] = [n ** (-1 / 3), seen.length / n];
  const shrunk = seen.map((value) => {
    const [density, hilbert] = [kernel, hilbertOfKernel].map((shape) => smoothed(shape, seen, bandwidth, value));
    return value / ((Math.PI * c * value * density) ** 2 + (1 - c - Math.PI * c * value * hilbert) ** 2);
  });
  // Where there are periods enough, a direction without variance really has none, as between twin assets.
  const unseen =
    m > n ? seen.length / (Math.PI * (m - seen.length) * smoothed(hilbertOfKernel, seen, bandwidth, 0)) : 0;
  return withEigenvalues(spectrum, shrunk, unseen);
}
