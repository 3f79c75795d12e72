// One sweep of solver/risk-budgets.ts, which moves each weight in turn to where xᵢ(Σx)ᵢ is its pull λbᵢ.
import { Doubles, padded } from "./arrays";
import { addScaled } from "./dense";

/** `product` is Σx, and is kept so. Σ has no padding. Gives the largest relative error of a weight that moved. */
export function sweepWeights(
  x: Doubles,
  product: Doubles,
  covariance: Doubles,
  pulls: Doubles,
  lower: Doubles,
  upper: Doubles,
  m: i32,
): f64 {
  let worst: f64 = 0;
  for (let i = 0; i < m; i++) {
    const old = x[i];
    const own = covariance[i * m + i];
    const pull = pulls[i];
    const others = product[i] - own * old;
    const root = sqrt(others * others + 4 * own * pull);
    let next = pull === 0 ? 0 : others > 0 ? (2 * pull) / (others + root) : (root - others) / (2 * own);
    if (next < lower[i]) next = lower[i];
    if (next > upper[i]) next = upper[i];
    if (next === old) continue;
    const error = pull === 0 ? 1 : abs((old * product[i]) / pull - 1);
    if (error > worst) worst = error;
    x[i] = next;
    inline.always(addScaled(product.address, covariance.from(i * m).address, next - old, padded(m)));
  }
  return worst;
}
