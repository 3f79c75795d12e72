// Ledoit and Wolf (2003, 2004): δ = (π − ρ) / nγ. The sums over pairs of assets are taken row by row, in O(nm).
import { average, diagonal, dot, quadratic, sum, tabulate, times, type Vector } from "../numerics/dense.js";
import type { Moments } from "../numerics/weighted-moments.js";
import type { Rows, ShrinkageTarget } from "./estimation.js";

/** Beside the average variance, one this small is that of a constant. */
const NEGLIGIBLE = 1e-18;

interface ShrinkageModel {
  matrix: Vector;
  /** ρ is `constant` plus the weighted sum of `ofRow` over the centred rows. */
  constant: number;
  ofRow(x: Vector): number;
}

function scaledOuter(x: Vector, scale: number, onDiagonal: Vector): Vector {
  const m = x.length;
  const matrix = new Float64Array(m * m);
  for (let i = 0; i < m; i++) {
    for (let j = 0; j < m; j++) matrix[i * m + j] = scale * (x[i] * x[j]);
    matrix[i * m + i] = onDiagonal[i];
  }
  return matrix;
}

export function constantCorrelation(covariance: Vector, variances: Vector): ShrinkageModel {
  const floor = NEGLIGIBLE * average(variances);
  const deviations = variances.map((variance) => (variance > floor ? Math.sqrt(variance) : 0));
  const inverses = deviations.map((deviation) => (deviation > 0 ? 1 / deviation : 0));
  const varying = sum(deviations.map(Math.sign));
  const correlation = varying > 1 ? (quadratic(covariance, inverses) - varying) / (varying * (varying - 1)) : 0;
  return {
    matrix: scaledOuter(deviations, correlation, variances),
    constant: -(1 - correlation) * dot(variances, variances) - correlation * quadratic(covariance, deviations),
    ofRow(x) {
      let [fourths, cubes, scaled] = [0, 0, 0];
      for (let i = 0; i < x.length; i++) {
        const cube = x[i] * x[i] * x[i];
        fourths += cube * x[i];
        cubes += cube * inverses[i];
        scaled += x[i] * deviations[i];
      }
      return (1 - correlation) * fourths + correlation * cubes * scaled;
    },
  };
}

/** A one-factor fit on the equal-weighted mean of the assets. Where that is constant, every beta is 0. */
export function singleIndexFit(covariance: Vector, m: number): { betas: Vector; variance: number; matrix: Vector } {
  const variances = diagonal(covariance, m);
  const withIndex = times(covariance, new Float64Array(m).fill(1 / m));
  const variance = average(withIndex);
  const betas = withIndex.map((value) => (variance > 1e-12 * average(variances) ? value / variance : 0));
  return { betas, variance, matrix: scaledOuter(betas, variance, variances) };
}

function singleIndex(covariance: Vector, variances: Vector): ShrinkageModel {
  const { betas, variance, matrix } = singleIndexFit(covariance, variances.length);
  const offDiagonal = quadratic(covariance, betas) - sum(betas.map((beta, i) => beta * beta * variances[i]));
  return {
    matrix,
    constant: -dot(variances, variances) - variance * offDiagonal,
    ofRow(x) {
      let [index, squares, fourths, loaded, loadedCubes, loadedSquares] = [0, 0, 0, 0, 0, 0];
      for (let i = 0; i < x.length; i++) {
        const square = x[i] * x[i];
        const load = betas[i] * x[i];
        index += x[i];
        squares += square;
        fourths += square * square;
        loaded += load;
        loadedCubes += load * square;
        loadedSquares += load * load;
      }
      index /= x.length;
      return fourths + 2 * index * (squares * loaded - loadedCubes) - index * index * (loaded * loaded - loadedSquares);
    },
  };
}

function identity(_: Vector, variances: Vector): ShrinkageModel {
  const level = average(variances);
  return {
    matrix: scaledOuter(
      variances,
      0,
      tabulate(variances.length, () => level),
    ),
    constant: 0,
    ofRow: () => 0,
  };
}

const TARGETS = { "constant-correlation": constantCorrelation, "single-index": singleIndex, identity };

export function ledoitWolf(rows: Rows, { mean, covariance }: Moments, kind: ShrinkageTarget) {
  const { size: m, values, weights } = rows;
  const { matrix, constant, ofRow } = TARGETS[kind](covariance, diagonal(covariance, m));
  let piLessRho = -dot(covariance, covariance) - constant;
  const x = new Float64Array(m);
  for (let t = 0; t < weights.length; t++) {
    if (weights[t] === 0) continue;
    for (let i = 0; i < m; i++) x[i] = values[t * m + i] - mean[i];
    piLessRho += weights[t] * (dot(x, x) ** 2 - ofRow(x));
  }
  let gamma = 0;
  for (let k = 0; k < m * m; k++) gamma += (matrix[k] - covariance[k]) ** 2;
  const alreadyThere = gamma <= 1e-24 * dot(covariance, covariance);
  const shrinkage = alreadyThere ? 0 : Math.min(1, Math.max(0, piLessRho / gamma / weights.length));
  for (let k = 0; k < m * m; k++) matrix[k] = shrinkage * matrix[k] + (1 - shrinkage) * covariance[k];
  return { covariance: matrix, shrinkage };
}
