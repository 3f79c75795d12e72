// Minimises ½wᵀVw − θ(wᵀμ − cost), as in path.ts, under further limits √(wᵀCw) ≤ d on a volatility.
// By Lagrangian duality a limit that binds adds a multiple of C to V. The volatility falls as that multiple grows, so
// a root search finds it (Boyd and Vandenberghe, 2004, chapter 5). A limit on the CVaR is left to cvar-limit.ts.
import { dot, quadratic, tabulateMatrix, type Vector } from "../numerics/dense.js";
import { narrowToRoot } from "../numerics/root.js";
import { type Objective, scaleOf } from "./active-set.js";
import { solveWithinCvar } from "./cvar-limit.js";
import { feasiblePoint } from "./feasibility.js";
import type { Minimiser, RiskLimits } from "./minimiser.js";
import { type Region, traded } from "./region.js";
import { solveAt } from "./trace.js";

/** Minimise ½wᵀVw − θ(wᵀμ − cost). */
export interface Goal {
  objective: Objective;
  theta: number;
}

const ON_THE_LIMIT = 1e-9;

export const deviationOf = (covariance: Vector, w: Vector): number => Math.sqrt(Math.max(0, quadratic(covariance, w)));

function lossOf({ objective, theta }: Goal, { held, costs }: Region, w: Vector): number {
  const mean = dot(w, objective.mean);
  const curvature = quadratic(objective.covariance, w) + (objective.secondMoment ? mean * mean : 0);
  return curvature / 2 - theta * (mean - traded(w, held, costs));
}

/** The Lagrangian with multiplier s/(1 − s), rescaled so that s = 1 is the least risk. */
function blended({ objective, theta }: Goal, risk: Vector, s: number): Goal {
  const { mean, covariance, secondMoment } = objective;
  const m = mean.length;
  const weight = (s * scaleOf(objective)) / scaleOf({ mean, covariance: risk });
  const entry = (i: number, j: number) =>
    (1 - s) * (covariance[i * m + j] + (secondMoment ? mean[i] * mean[j] : 0)) + weight * risk[i * m + j];
  return { objective: { mean, covariance: tabulateMatrix(m, m, entry), secondMoment: false }, theta: (1 - s) * theta };
}

/** The optimum within the limits, by a search on each one's multiplier. Undefined if no portfolio meets them. */
export function solveWithinLimits(
  goal: Goal,
  region: Region,
  feasible: Vector,
  { volatilities, cvar }: RiskLimits,
): Vector | undefined {
  if (volatilities.length === 0) {
    const { objective, theta } = goal;
    return cvar
      ? solveWithinCvar(objective, theta, region, feasible, cvar)
      : solveAt(objective, region, feasible, theta);
  }
  const [{ covariance, deviation }, ...rest] = volatilities;
  const others = { volatilities: rest, cvar };
  const overshoot = (w: Vector) => deviationOf(covariance, w) - deviation;
  const tolerance = ON_THE_LIMIT * Math.max(deviation, 1e-3);

  const free = solveWithinLimits(goal, region, feasible, others);
  if (!free || overshoot(free) <= tolerance) return free;
  const safest = solveWithinLimits(blended(goal, covariance, 1), region, free, others);
  if (!safest || overshoot(safest) > tolerance) return undefined;

  let [within, latest] = [safest, safest];
  const overshootAt = (s: number) => {
    latest = solveWithinLimits(blended(goal, covariance, s), region, latest, others) ?? safest;
    const over = overshoot(latest);
    if (over <= 0) within = latest;
    return over;
  };
  narrowToRoot(overshootAt, overshoot(free), overshoot(safest), tolerance);
  return within;
}

export const quadraticMinimiser = (goal: Goal): Minimiser => ({
  solve(region, limits, near) {
    const feasible = feasiblePoint(region, near);
    return feasible && solveWithinLimits(goal, region, feasible, limits);
  },
  lossOf: (w, region) => lossOf(goal, region, w),
  scale: scaleOf(goal.objective),
  effort: 1,
});

/** Where only the existence of a portfolio matters: the one with the least sum of squared weights. */
export function anyPortfolio(m: number): Minimiser {
  const covariance = tabulateMatrix(m, m, (i, j) => Number(i === j));
  return quadraticMinimiser({ objective: { mean: new Float64Array(m), covariance, secondMoment: false }, theta: 0 });
}
