import { type Constraint, eased, replacing } from "./mandate.js";
import { solveNear, solveProgramme } from "./programme.js";
import type { Situation } from "./situation.js";
import { performanceOf, type Solution } from "./solve.js";

/** Small enough to stay on one piece of the optimum, and large beside the solver's rounding. */
const STEP = 1e-5;

/** The change in the fitted mean and variance per unit by which a binding constraint is eased. */
export function shadowPrice(situation: Situation, solution: Solution, constraint: Constraint) {
  const { programme, weights, fitted } = solution;
  if (!programme) return undefined;
  const isCount = constraint.kind === "maxAssets";
  const step = isCount ? 1 : STEP;
  const easier = { ...programme, mandate: replacing(programme.mandate, constraint, eased(constraint, step)) };
  const moved = isCount ? solveProgramme(easier, weights).weights : solveNear(easier, weights);
  if (!moved) return undefined;
  const { mean, variance } = performanceOf(situation, moved, situation.estimator.fitted());
  return {
    mean: (mean - fitted.mean) / step,
    variance: (variance - fitted.variance) / step,
    deviation: (Math.sqrt(variance) - Math.sqrt(fitted.variance)) / step,
  };
}
