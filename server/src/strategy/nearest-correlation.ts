// The correlation matrix nearest to a symmetric one in the Frobenius norm, by alternating projections with Dykstra's
// correction (Higham, 2002, algorithm 3.3).
import { largestSize, tabulateMatrix, type Vector } from "../numerics/dense.js";
import { spectrumOf, withEigenvalues } from "../numerics/spectrum.js";

const MOST_STEPS = 300;
const TOLERANCE = 1e-9;

/** No eigenvalue of the result is much below `floor`. */
export function nearestCorrelation(matrix: Vector, m: number, floor = 0): Vector {
  let unitDiagonal = matrix;
  let semidefinite = matrix;
  let correction: Vector = new Float64Array(m * m);
  for (let step = 0; step < MOST_STEPS; step++) {
    const corrected = unitDiagonal.map((entry, k) => entry - correction[k]);
    const spectrum = spectrumOf(corrected, m);
    const above = spectrum.values.filter((value) => value > floor);
    semidefinite = withEigenvalues(spectrum, above, floor);
    correction = semidefinite.map((entry, k) => entry - corrected[k]);
    const next = semidefinite.map((entry, k) => (k % (m + 1) === 0 ? 1 : entry));
    const change = largestSize(next.map((entry, k) => entry - unitDiagonal[k]));
    unitDiagonal = next;
    if (change < TOLERANCE) break;
  }
  // Scaling gives an exact diagonal of ones, and unlike the projection it keeps the matrix semidefinite.
  const scale = (i: number) => Math.sqrt(semidefinite[i * m + i]);
  return tabulateMatrix(m, m, (i, j) => (i === j ? 1 : semidefinite[i * m + j] / (scale(i) * scale(j))));
}
