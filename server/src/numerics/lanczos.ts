import { checkpoint } from "./checkpoint.js";
import { dot, eigenpairs, tabulate, tabulateMatrix, times, type Vector } from "./dense.js";
import { Random } from "./random.js";

const CONVERGED = 1e-11;

/** The leading eigenpairs of a semidefinite matrix, by Lanczos's method. Fewer than `wanted` if its rank is less. */
export function leadingEigenpairs(matrix: Vector, m: number, wanted: number): ReturnType<typeof eigenpairs> {
  const random = new Random("start", 0, 0);
  const basis: Vector[] = [];
  const onDiagonal: number[] = [];
  const beside: number[] = [];
  const orthogonal = (x: Vector) => {
    // Twice, since once leaves too much rounding.
    for (const q of [...basis, ...basis]) {
      const along = dot(q, x);
      for (let i = 0; i < m; i++) x[i] -= along * q[i];
    }
    return x;
  };
  let next = tabulate(m, () => random.normal());
  for (let checkAt = 2 * wanted + 12; ;) {
    checkpoint();
    const length = Math.sqrt(dot(next, next));
    const q = next.map((value) => value / length);
    basis.push(q);
    next = times(matrix, q);
    onDiagonal.push(dot(q, next));
    const rest = Math.sqrt(dot(orthogonal(next), next));
    beside.push(rest);
    const size = basis.length;
    const exhausted = size === m || rest <= CONVERGED * Math.max(...onDiagonal);
    if (!exhausted && size < checkAt) continue;

    checkAt += 8;
    const entry = (i: number, j: number) =>
      i === j ? onDiagonal[i] : Math.abs(i - j) === 1 ? beside[Math.min(i, j)] : 0;
    const pairs = eigenpairs(tabulateMatrix(size, size, entry), size).slice(0, wanted);
    if (exhausted || pairs.every(({ vector }) => Math.abs(rest * vector[size - 1]) <= CONVERGED * pairs[0].value)) {
      return pairs.map(({ value, vector }) => ({
        value,
        vector: tabulate(m, (i) => basis.reduce((total, q, k) => total + vector[k] * q[i], 0)),
      }));
    }
  }
}
