// Solves Ax = b for a semidefinite A, by Gaussian elimination on its upper triangle. It needs no pivoting, and equals
// `cholesky` and `solveFactored` of numerics/dense.ts but for rounding: a column that depends on earlier ones gets 0.
import { Doubles, padded } from "./arrays";

/** A is the leading size × size part of `matrix`. `x` holds b at first. `work` is as large as `matrix`. */
export function solveLeading(x: Doubles, matrix: Doubles, work: Doubles, stride: i32, size: i32): void {
  const end = padded(size);
  for (let i = 0; i < size; i++) {
    const row = work.from(i * stride);
    const first = i & ~3;
    // The multiples of the rows above wait left of the diagonal, and the last block to be written covers some.
    for (let k = 0; k < i; k++) row[k] = work[k * stride + k] === 0 ? 0 : work[k * stride + i] / work[k * stride + k];
    for (let k = 0; k < i; k++) x[i] -= row[k] * x[k];
    for (let j = end - 4; j >= first; j -= 4) {
      let left = matrix.pair(i * stride + j);
      let right = matrix.pair(i * stride + j + 2);
      for (let k = 0, above = work.from(j); k < i; k++, above = above.from(stride)) {
        const by = f64x2.splat(row[k]);
        left = f64x2.sub(left, f64x2.mul(by, above.pair(0)));
        right = f64x2.sub(right, f64x2.mul(by, above.pair(2)));
      }
      row.setPair(j, left);
      row.setPair(j + 2, right);
    }
    if (!(row[i] > 1e-12 * matrix[i * stride + i])) row[i] = 0;
  }
  for (let i = size - 1; i >= 0; i--) {
    const row = work.from(i * stride);
    let rest = x[i];
    for (let j = i + 1; j < size; j++) rest -= row[j] * x[j];
    x[i] = row[i] === 0 ? 0 : rest / row[i];
  }
}
