import { figuresUnder } from "../figures.js";
import type { Frontier } from "../frontier.js";
import type { Solution } from "../rule.js";
import { type Constraint, eased, replacing } from "./mandate.js";
import { solveNear, solveProgram } from "./program.js";

/** Small enough to stay on one piece of the optimum, and large beside the solver's rounding. */
const STEP = 1e-5;

/** The change in the fitted mean and variance per unit by which a binding constraint is eased. */
export function shadowPrice({ estimator, mandate }: Frontier, solution: Solution, constraint: Constraint) {
  const { program, weights, fitted } = solution;
  if (!program) return undefined;
  const isCount = constraint.kind === "maxAssets";
  const step = isCount ? 1 : STEP * (constraint.kind === "linear" ? (constraint.form?.scale ?? 1) : 1);
  const easier = { ...program, mandate: replacing(program.mandate, constraint, eased(constraint, step)) };
  const moved = isCount ? solveProgram(easier, weights).weights : solveNear(easier, weights);
  if (!moved) return undefined;
  const { mean, variance } = figuresUnder(moved, estimator.fitted(), mandate);
  return {
    mean: (mean - fitted.mean) / step,
    variance: (variance - fitted.variance) / step,
    deviation: (Math.sqrt(variance) - Math.sqrt(fitted.variance)) / step,
  };
}
