// Oracle approximating shrinkage of the sample covariance S toward μI, where μ is the average variance:
//   δ = min(1, (a + μ²) / ((n + 1)(a − μ²/m))),
// for m assets and n periods, where a is the average squared entry of S. This is (23) of Chen, Wiesel, Eldar and Hero
// (2010) as scikit-learn has it, without the terms in 2/m.
import { average, diagonal, dot } from "../numerics/dense.js";
import type { Moments } from "../numerics/weighted-moments.js";
import type { Rows } from "./estimation.js";

export function oracleApproximating({ size: m, weights }: Rows, { covariance }: Moments) {
  const level = average(diagonal(covariance, m));
  const meanSquare = dot(covariance, covariance) / (m * m);
  const spread = (weights.length + 1) * (meanSquare - level ** 2 / m);
  const shrinkage = spread > 0 ? Math.min(1, (meanSquare + level ** 2) / spread) : 1;
  const shrunk = new Float64Array(m * m);
  for (let k = 0; k < m * m; k++) shrunk[k] = (1 - shrinkage) * covariance[k];
  for (let i = 0; i < m; i++) shrunk[i * m + i] += shrinkage * level;
  return { covariance: shrunk, shrinkage };
}
