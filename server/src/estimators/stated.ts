// Moments that the user states beside a window, and what follows from them for the other series.
import {
  cholesky,
  others,
  pick,
  placed,
  solveFactored,
  submatrix,
  sum,
  tabulate,
  tabulateMatrix,
  type Vector,
} from "../numerics/dense.js";
import type { Moments } from "../numerics/weighted-moments.js";

/** Per period. A deviation or a correlation of NaN is left to the window. */
export interface StatedMoments {
  mean?: Vector;
  deviation?: Vector;
  correlation?: Vector;
}

/** The estimate, with whatever is stated in its place. */
export function withStated(
  estimate: Moments,
  { mean = estimate.mean, deviation, correlation }: StatedMoments,
): Moments {
  const { covariance } = estimate;
  if (!deviation && !correlation) return { ...estimate, mean };
  const m = mean.length;
  const estimated = tabulate(m, (i) => Math.sqrt(covariance[i * m + i]));
  const used = estimated.map((value, i) => (!deviation || Number.isNaN(deviation[i]) ? value : deviation[i]));
  const entry = (i: number, j: number) => {
    const stated = i === j ? 1 : (correlation?.[i * m + j] ?? NaN);
    const ofWindow = covariance[i * m + j] / (estimated[i] * estimated[j]) || 0;
    return (Number.isNaN(stated) ? ofWindow : stated) * (used[i] * used[j]);
  };
  return { mean, covariance: tabulateMatrix(m, m, entry) };
}

/** Given the moves s of the columns b, the function gives those of all: any other column a moves by Σ_ab Σ_bb⁻¹ s. */
export function carryOver(covariance: Vector, m: number, given: number[]): (moves: Vector) => Vector {
  const root = cholesky(submatrix(covariance, m, given), given.length);
  const rest = others(m, given);
  return (moves) => {
    const loadings = solveFactored(root, pick(moves, given));
    const follow = tabulate(rest.length, (a) => sum(loadings.map((by, b) => by * covariance[rest[a] * m + given[b]])));
    return placed(moves.slice(), follow, rest);
  };
}
