import { normalized, tabulate, times, type Vector } from "../../numerics/dense.js";
import { riskAllocation } from "../allocation.js";
import type { Rule } from "../rule.js";

const MOST_SWEEPS = 5000;

/**
 * Long weights with equal risk contributions, by coordinate descent on ½xᵀΣx − Σ log x.
 * Undefined where a long portfolio has no risk, since then there are none.
 */
function equalRiskWeights(covariance: Vector, m: number): Vector | undefined {
  const x = tabulate(m, (i) => 1 / Math.sqrt(m * covariance[i * m + i]));
  const product = times(covariance, x);
  for (let sweep = 0; sweep < MOST_SWEEPS; sweep++) {
    let worst = 0;
    for (let i = 0; i < m; i++) {
      worst = Math.max(worst, Math.abs(x[i] * product[i] - 1));
      const own = covariance[i * m + i];
      const others = product[i] - own * x[i];
      const root = Math.sqrt(others * others + 4 * own);
      const step = (others > 0 ? 2 / (others + root) : (root - others) / (2 * own)) - x[i];
      x[i] += step;
      for (let j = 0; j < m; j++) product[j] += step * covariance[i * m + j];
    }
    if (!(worst >= 1e-10)) return worst < 1 ? normalized(x) : undefined;
  }
  return undefined;
}

export const riskParity: Rule = { traits: {}, fit: riskAllocation(equalRiskWeights) };
