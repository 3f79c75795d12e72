// The eigenvalues and eigenvectors of a symmetric matrix A = Σ λₖvₖvₖᵀ, by Householder's reduction to tridiagonal form
// and the implicit QR iteration with Wilkinson's shift (Golub and Van Loan, Matrix Computations, section 8.3).
// Every inner loop runs along a row, since estimators call this for each of hundreds of resamples.
import { checkpoint } from "./checkpoint.js";
import { indices, pick, pickRows, type Vector } from "./dense.js";

export interface Spectrum {
  /** The largest first. */
  values: Vector;
  /** One in each row. */
  vectors: Vector;
}

/** A = QᵀTQ, where T has `diagonal`, and `beside[k]` joins k and k + 1. */
interface Tridiagonal {
  diagonal: Vector;
  beside: Vector;
  q: Vector;
}

function tridiagonal(matrix: Vector, m: number): Tridiagonal {
  // Only the lower triangle is kept up to date. Row k ends up holding the u of its reflection I − uuᵀ.
  const a = matrix.slice();
  const [diagonal, beside, p] = [new Float64Array(m), new Float64Array(m), new Float64Array(m)];
  for (let k = m - 1; k > 0; k--) {
    checkpoint();
    const u = k * m;
    diagonal[k] = a[u + k];
    let squares = 0;
    for (let j = 0; j < k; j++) squares += a[u + j] * a[u + j];
    if (squares < 1e-280) {
      a.fill(0, u, u + k);
      continue;
    }
    const last = a[u + k - 1];
    beside[k - 1] = last > 0 ? -Math.sqrt(squares) : Math.sqrt(squares);
    a[u + k - 1] -= beside[k - 1];
    const scale = 1 / Math.sqrt(squares - last * beside[k - 1]);
    for (let j = 0; j < k; j++) a[u + j] *= scale;
    for (let i = 0; i < k; i++) {
      const own = a[u + i];
      let total = a[i * m + i] * own;
      for (let j = 0, at = i * m; j < i; j++, at++) {
        total += a[at] * a[u + j];
        p[j] += a[at] * own;
      }
      p[i] = total;
    }
    let along = 0;
    for (let j = 0; j < k; j++) along += p[j] * a[u + j];
    for (let j = 0; j < k; j++) p[j] -= (along / 2) * a[u + j];
    for (let i = 0; i < k; i++) {
      const ui = a[u + i];
      const pi = p[i];
      for (let j = 0, at = i * m; j <= i; j++, at++) a[at] -= ui * p[j] + pi * a[u + j];
    }
  }
  diagonal[0] = a[0];

  const q = new Float64Array(m * m);
  for (let i = 0; i < m; i++) {
    checkpoint();
    const row = i * m;
    q[row + i] = 1;
    for (let k = i + 1; k < m; k++) {
      let along = 0;
      for (let j = 0; j < k; j++) along += q[row + j] * a[k * m + j];
      for (let j = 0; j < k; j++) q[row + j] -= along * a[k * m + j];
    }
  }
  return { diagonal, beside, q };
}

/** One QR step on rows `first` to `last`, which chases a bulge down the diagonal by plane rotations. */
function qrStep({ diagonal, beside, q }: Tridiagonal, first: number, last: number): void {
  const m = diagonal.length;
  const half = (diagonal[last - 1] - diagonal[last]) / 2;
  const square = beside[last - 1] ** 2;
  const shift = diagonal[last] - square / (half + (half < 0 ? -1 : 1) * Math.sqrt(half * half + square));
  let x = diagonal[first] - shift;
  let bulge = beside[first];
  for (let k = first; k < last; k++) {
    const length = Math.sqrt(x * x + bulge * bulge);
    if (length === 0) return;
    const cos = x / length;
    const sin = bulge / length;
    if (k > first) beside[k - 1] = length;
    const turned = sin * (diagonal[k + 1] - diagonal[k]) + 2 * cos * beside[k];
    diagonal[k] += sin * turned;
    diagonal[k + 1] -= sin * turned;
    x = beside[k] = cos * turned - beside[k];
    if (k + 1 < last) {
      bulge = sin * beside[k + 1];
      beside[k + 1] *= cos;
    }
    for (let at = k * m, end = at + m; at < end; at++) {
      const upper = q[at];
      const lower = q[at + m];
      q[at] = cos * upper + sin * lower;
      q[at + m] = cos * lower - sin * upper;
    }
  }
}

export function spectrumOf(matrix: Vector, m: number): Spectrum {
  const form = tridiagonal(matrix, m);
  const { diagonal, beside } = form;
  let size = 0;
  for (let k = 0; k < m; k++) size = Math.max(size, Math.abs(diagonal[k]) + Math.abs(beside[k]));
  const negligible = Number.EPSILON * size;
  for (let last = m - 1; last > 0;) {
    let first = last;
    while (first > 0 && Math.abs(beside[first - 1]) > negligible) first--;
    checkpoint();
    if (first < last) qrStep(form, first, last);
    else last--;
  }
  const order = indices(m).sort((a, b) => diagonal[b] - diagonal[a]);
  return { values: pick(diagonal, order), vectors: pickRows(form.q, m, order) };
}

/** The matrix whose first eigenvectors have the `leading` eigenvalues, and in which all other directions have `rest`. */
export function withEigenvalues({ values, vectors }: Spectrum, leading: Vector, rest: number): Vector {
  const m = values.length;
  const matrix = new Float64Array(m * m);
  for (let i = 0; i < m; i++) {
    checkpoint();
    const row = i * m;
    matrix[row + i] = rest;
    for (let k = 0; k < leading.length; k++) {
      const by = (leading[k] - rest) * vectors[k * m + i];
      for (let j = 0; j <= i; j++) matrix[row + j] += by * vectors[k * m + j];
    }
    for (let j = 0; j < i; j++) matrix[j * m + i] = matrix[row + j];
  }
  return matrix;
}
