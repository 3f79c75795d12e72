// The greatest diversification ratio s/√V over a region (Choueifaty and Coignard, 2008), where s = σᵀw is the weighted
// sum of the volatilities σ, and V = wᵀΣw is the variance. It is the best ratio of a frontier whose means are σ, so it
// lies on the path w(θ) = argmin ½V − θs, at the θ where V = θs. Between the path's breakpoints V − θs is linear in θ.
import { average, diagonal, dot, quadratic, type Vector } from "../numerics/dense.js";
import { narrowToRoot } from "../numerics/root.js";
import { feasiblePoint } from "./feasibility.js";
import type { Minimiser, RiskLimits } from "./minimiser.js";
import type { Region } from "./region.js";
import { solveWithinLimits } from "./risk-limits.js";

/** θ stays within this factor of the average volatility. */
const FARTHEST = 4 ** 10;
/** Mixing with cash leaves the ratio as it is. This bias toward a larger θ picks the mix with the least cash. */
const BIAS = 1 + 1e-6;
/** A larger ratio is that of a portfolio with no risk but rounding. */
export const RISKLESS_RATIO = 1000;

/** Its loss is the ratio's negative. `onUnbounded` is called where ever larger positions do as well or better. */
export function mostDiversified(covariance: Vector, m: number, onUnbounded: () => never): Minimiser {
  const volatilities = diagonal(covariance, m).map((variance) => Math.sqrt(Math.max(variance, 0)));
  const objective = { mean: volatilities, covariance, secondMoment: false };
  const typical = average(volatilities);

  function solve(charged: Region, limits: RiskLimits, near?: Vector): Vector | undefined {
    const region = { ...charged, costs: undefined };
    let w = feasiblePoint(region, near);
    const excessAt = (theta: number) => {
      w &&= solveWithinLimits({ objective, theta }, region, w, limits);
      return w ? BIAS * quadratic(covariance, w) - theta * dot(volatilities, w) : 0;
    };
    let [high, atHigh] = [typical, excessAt(typical)];
    for (; atHigh > 0; atHigh = excessAt((high *= 4))) if (high > typical * FARTHEST) onUnbounded();
    let [low, atLow] = [high, atHigh];
    while (w && atLow <= 0 && low > typical / FARTHEST) {
      [high, atHigh] = [low, atLow];
      atLow = excessAt((low /= 4));
    }
    if (atLow <= 0) return w;
    let theta = low;
    const tolerance = 1e-10 * (atLow - atHigh);
    narrowToRoot((share) => excessAt((theta = low + share * (high - low))), atLow, atHigh, tolerance);
    if (theta === low) excessAt(high);
    return w;
  }
  function lossOf(w: Vector): number {
    const spread = dot(volatilities, w);
    return spread > 1e-6 * typical
      ? -Math.min(spread / Math.sqrt(Math.max(quadratic(covariance, w), 0)), RISKLESS_RATIO)
      : 0;
  }
  return { solve, lossOf, scale: 1, effort: 4 };
}
