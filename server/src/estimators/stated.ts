// Moments that the user states beside a window, and what follows from them for the other series.
import {
  cholesky,
  indices,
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

/** What rounding leaves in a constant column. */
const NO_VARIANCE = 1e-26;

/** Per period. A deviation or a correlation of NaN is left to the window. */
export interface StatedMoments {
  mean?: Vector;
  deviation?: Vector;
  correlation?: Vector;
}

/**
 * A column that the stated correlations do not cover keeps its regression on those that they do. Its own correlations
 * beside the stated ones could give some mix a negative variance.
 */
function completed(stated: Vector, ofWindow: Vector, m: number): Vector {
  const given = indices(m).filter((i) => !Number.isNaN(stated[i * m + i]));
  const rest = others(m, given);
  if (rest.every((a) => ofWindow[a * m + a] === 0)) return stated.map((value) => value || 0);
  const [follow, whole] = [carryOver(ofWindow, m, given), stated.slice()];
  const row = (matrix: Vector, i: number) => matrix.subarray(i * m, (i + 1) * m);
  for (const j of given) {
    const followed = follow(row(stated, j));
    for (const a of rest) whole[j * m + a] = whole[a * m + j] = followed[a];
  }
  for (const b of rest) {
    const change = follow(row(whole, b).map((value, j) => value - ofWindow[b * m + j]));
    for (const a of rest) whole[b * m + a] = ofWindow[b * m + a] + change[a];
  }
  return correlationsOf(whole, m);
}

/** A column without risk has none, not even with itself. */
const correlationsOf = (covariance: Vector, m: number): Vector =>
  tabulateMatrix(m, m, (i, j) =>
    Math.min(covariance[i * m + i], covariance[j * m + j]) > NO_VARIANCE
      ? covariance[i * m + j] / Math.sqrt(covariance[i * m + i] * covariance[j * m + j])
      : 0,
  );

/** The estimate, with whatever is stated in its place. */
export function withStated(
  estimate: Moments,
  { mean = estimate.mean, deviation, correlation }: StatedMoments,
): Moments {
  const { covariance } = estimate;
  if (!deviation && !correlation) return { ...estimate, mean };
  const m = mean.length;
  const used = tabulate(m, (i) =>
    !deviation || Number.isNaN(deviation[i]) ? Math.sqrt(covariance[i * m + i]) : deviation[i],
  );
  const ofWindow = correlationsOf(covariance, m);
  const correlations = correlation ? completed(correlation, ofWindow, m) : ofWindow;
  return {
    mean,
    covariance: tabulateMatrix(m, m, (i, j) => (i === j ? 1 : correlations[i * m + j]) * (used[i] * used[j])),
  };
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
