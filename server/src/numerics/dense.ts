// Vectors, and row-major matrices, as Float64Array.
import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { checkpoint } from "./checkpoint.js";

export type Vector = Float64Array;

export function tabulate(length: number, entry: (i: number) => number): Vector {
  const result = new Float64Array(length);
  for (let i = 0; i < length; i++) result[i] = entry(i);
  return result;
}

export function tabulateMatrix(rows: number, columns: number, entry: (i: number, j: number) => number): Vector {
  const result = new Float64Array(rows * columns);
  for (let i = 0; i < rows; i++) for (let j = 0; j < columns; j++) result[i * columns + j] = entry(i, j);
  return result;
}

export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

export const average = (values: ArrayLike<number>): number => sum(values) / values.length;

export function dot(a: Vector, b: Vector): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

/** y += scale · x */
export function addScaled(y: Vector, scale: number, x: Vector): void {
  for (let i = 0; i < y.length; i++) y[i] += scale * x[i];
}

export function largestSize(values: Vector): number {
  let largest = 0;
  for (let i = 0; i < values.length; i++) largest = Math.max(largest, Math.abs(values[i]));
  return largest;
}

export function times(matrix: Vector, x: Vector): Vector {
  const columns = x.length;
  const result = new Float64Array(matrix.length / columns);
  for (let i = 0; i < result.length; i++) {
    let total = 0;
    for (let j = 0; j < columns; j++) total += matrix[i * columns + j] * x[j];
    result[i] = total;
  }
  return result;
}

/** xᵀAx for a symmetric A, skipping the zeros of x. */
export function quadratic(matrix: Vector, x: Vector): number {
  const m = x.length;
  let total = 0;
  for (let i = 0; i < m; i++) {
    if (x[i] === 0) continue;
    let earlier = 0;
    for (let j = 0, at = i * m; j < i; j++, at++) earlier += matrix[at] * x[j];
    total += x[i] * (2 * earlier + matrix[i * m + i] * x[i]);
  }
  return total;
}

export function column(matrix: Vector, width: number, j: number): Vector {
  const result = new Float64Array(matrix.length / width);
  for (let t = 0; t < result.length; t++) result[t] = matrix[t * width + j];
  return result;
}

export const diagonal = (matrix: Vector, m: number): Vector => tabulate(m, (i) => matrix[i * m + i]);

export function pick(values: Vector, indices: ArrayLike<number>): Vector {
  const result = new Float64Array(indices.length);
  for (let k = 0; k < result.length; k++) result[k] = values[indices[k]];
  return result;
}

/** The given rows of a matrix, in that order. A row may be given twice. */
export function pickRows(matrix: Vector, width: number, rows: ArrayLike<number>, into?: Vector): Vector {
  const result = into?.subarray(0, rows.length * width) ?? new Float64Array(rows.length * width);
  // Rows that follow each other are copied in one go.
  for (let from = 0, to = 1; from < rows.length; from = to++) {
    while (to < rows.length && rows[to] === rows[to - 1] + 1) to++;
    const [source, target, length] = [rows[from] * width, from * width, (to - from) * width];
    if (length > 96) result.set(matrix.subarray(source, source + length), target);
    else for (let j = 0; j < length; j++) result[target + j] = matrix[source + j];
  }
  return result;
}

export const pickColumns = (matrix: Vector, width: number, columns: readonly number[]): Vector =>
  tabulateMatrix(matrix.length / width, columns.length, (t, j) => matrix[t * width + columns[j]]);

/** Cuts from ≤ k < to into ranges of `size`. The last may be shorter. */
export const batchRanges = (from: number, to: number, size: number): [number, number][] =>
  indices(Math.ceil((to - from) / size)).map((k) => [from + k * size, Math.min(from + (k + 1) * size, to)]);

/** The positions below `length` that are not among `taken`. */
export const others = (length: number, taken: readonly number[]): number[] =>
  indices(length).filter((i) => !taken.includes(i));

/** `base`, with `values` written at `positions`. */
export function placed(base: Vector, values: Vector, positions: readonly number[]): Vector {
  positions.forEach((i, k) => (base[i] = values[k]));
  return base;
}

export function submatrix(matrix: Vector, m: number, indices: readonly number[]): Vector {
  const size = indices.length;
  const result = new Float64Array(size * size);
  for (let i = 0; i < size; i++)
    for (let j = 0; j < size; j++) result[i * size + j] = matrix[indices[i] * m + indices[j]];
  return result;
}

export function normalized(values: Vector): Vector {
  const total = sum(values);
  return values.map((value) => value / total);
}

/** The lower factor L of a semidefinite A = LLᵀ. A column that depends on earlier ones is left zero. */
export function cholesky(matrix: Vector, m: number): Vector {
  const lower = new Float64Array(m * m);
  for (let j = 0; j < m; j++) {
    if (j % 16 === 15) checkpoint();
    for (let i = j; i < m; i++) {
      let rest = matrix[i * m + j];
      for (let k = 0; k < j; k++) rest -= lower[i * m + k] * lower[j * m + k];
      if (i === j && !(rest > 1e-12 * matrix[j * m + j])) break;
      lower[i * m + j] = i === j ? Math.sqrt(rest) : rest / lower[j * m + j];
    }
  }
  return lower;
}

/** The first column that `cholesky` found dependent, or −1. */
export const dependentColumn = (lower: Vector, m: number): number => diagonal(lower, m).indexOf(0);

/** Solves LLᵀx = b. Dependent columns get zero. */
export function solveFactored(lower: Vector, b: Vector): Vector {
  const m = b.length;
  const x = b.slice();
  for (let i = 0; i < m; i++) {
    for (let k = 0; k < i; k++) x[i] -= lower[i * m + k] * x[k];
    x[i] = lower[i * m + i] === 0 ? 0 : x[i] / lower[i * m + i];
  }
  for (let i = m - 1; i >= 0; i--) {
    x[i] = lower[i * m + i] === 0 ? 0 : x[i] / lower[i * m + i];
    for (let k = 0; k < i; k++) x[k] -= lower[i * m + k] * x[i];
  }
  return x;
}

/** Of a symmetric matrix, the largest eigenvalue first. */
export function eigenpairs(matrix: Vector, m: number): { value: number; vector: Vector }[] {
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(Matrix.from1DArray(m, m, matrix), {
    assumeSymmetric: true,
  });
  return realEigenvalues
    .map((value, k) => ({ value, vector: Float64Array.from(eigenvectorMatrix.getColumn(k)) }))
    .sort((a, b) => b.value - a.value);
}

/** Linear interpolation in ascending values. */
export function quantile(sorted: ArrayLike<number>, share: number): number {
  const position = share * (sorted.length - 1);
  const below = sorted[Math.floor(position)];
  return below + (position % 1) * (sorted[Math.ceil(position)] - below);
}

export function indices(length: number): number[] {
  const all: number[] = [];
  for (let i = 0; i < length; i++) all.push(i);
  return all;
}
