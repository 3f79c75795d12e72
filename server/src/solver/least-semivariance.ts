// The least semivariance (scenario-risk.ts) over a region, by Newton's method with an exact line search.
// While the same periods fall short of the mean, the semivariance is wᵀVw, where V is the second moment of those periods
// alone. Each step solves that quadratic program, and it is the last if the same periods still fall short.
import { checkpoint } from "../numerics/checkpoint.js";
import { dot, type Vector } from "../numerics/dense.js";
import { narrowToRoot } from "../numerics/root.js";
import { equalWeights, weightedMoments } from "../numerics/weighted-moments.js";
import { feasiblePoint } from "./feasibility.js";
import { refuseUnsolved, type Minimiser, type RiskLimits } from "./minimiser.js";
import { type Region, snap } from "./region.js";
import { solveWithinLimits } from "./risk-limits.js";
import type { ScenarioRisk } from "./scenario-risk.js";

const MOST_STEPS = 500;
/** Beside the assets' average variance, a smaller gain is lost in the quadratic solver's ridge. */
const NEGLIGIBLE = 1e-13;

/** The share of the way from one portfolio's losses to another's at which the semivariance is least. */
function bestStep(from: Vector, to: Vector): number {
  let step = 1;
  const descentAt = (at: number) => {
    step = at;
    let descent = 0;
    for (let t = 0; t < from.length; t++) descent -= Math.max(0, from[t] + at * (to[t] - from[t])) * (to[t] - from[t]);
    return descent;
  };
  const [atStart, atEnd] = [descentAt(0), descentAt(1)];
  if (atStart <= 0) return 0;
  if (atEnd < 0) narrowToRoot(descentAt, atStart, atEnd, 1e-9 * atStart);
  return step;
}

export function leastSemivariance(risk: ScenarioRisk): Minimiser {
  const { returns, size: m, periods: n } = risk;
  const scale = dot(returns, returns) / returns.length || 1;

  function solve(region: Region, limits: RiskLimits, near?: Vector): Vector | undefined {
    const leastIn = (periodWeights: Vector, start: Vector) => {
      const objective = { ...weightedMoments(returns, m, periodWeights), secondMoment: true };
      return solveWithinLimits({ objective, theta: 0 }, region, start, limits);
    };
    // The least variance is a start that meets every limit, and so do all steps from it.
    const feasible = feasiblePoint(region, near);
    let w = feasible && leastIn(equalWeights(n), feasible);
    for (let step = 0; w; step++) {
      checkpoint();
      if (step === MOST_STEPS) refuseUnsolved(`the semivariance was still falling after ${MOST_STEPS} steps`);
      const losses = risk.lossesOf(w).values;
      const short = losses.filter((loss) => loss > 0).length;
      if (short === 0) break;
      const newton = leastIn(
        losses.map((loss) => (loss > 0 ? 1 / short : 0)),
        w,
      );
      if (!newton) break;
      const newLosses = risk.lossesOf(newton).values;
      if (newLosses.every((loss, t) => loss > 0 === losses[t] > 0)) return newton;
      const share = bestStep(losses, newLosses);
      const next: Vector = w.map((weight, i) => weight + share * (newton[i] - weight));
      if (risk.of(w) - risk.of(next) <= NEGLIGIBLE * scale) break;
      w = snap(region, next);
    }
    return w;
  }
  return { solve, lossOf: (w) => risk.of(w), scale, effort: 4 };
}
