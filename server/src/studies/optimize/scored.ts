// A score as annual figures. Every portfolio of a result is written here, whoever chose it.
import type { Scored } from "../../contract/results.js";
import type { Vector } from "../../numerics/dense.js";
import type { Problem } from "../../rules/rule.js";
import { expectedFigures, ofObjective, ownFigures, tailFigures } from "../expected/figures.js";
import { annualFigures } from "../figures.js";
import { underViews } from "../outlook/views.js";
import type { MethodPlan } from "../plan.js";
import type { Score } from "../score.js";
import { forTheYear } from "./expectations.js";

export function scoredFigures(
  problem: Problem,
  method: MethodPlan,
  { weights, lambda, score }: { weights: Vector; lambda: number | null; score?: Score },
  inflation?: number,
): Omit<Scored, "weights" | "fitted"> {
  const { periodsPerYear } = method.mandate;
  const tail = tailFigures(problem.window.data, weights, method.confidence, periodsPerYear);
  if (!score) return { expected: null, own: null, tail };
  const forecast = forTheYear(score, method.mandate);
  const viewed = underViews(problem, weights, score.forecast);
  const believed = viewed && forTheYear({ ...score, forecast: viewed }, method.mandate);
  return {
    expected: expectedFigures(forecast, method, lambda, periodsPerYear),
    own: ownFigures(forecast, periodsPerYear, inflation),
    ifViewsHold:
      believed &&
      annualFigures({ ...ofObjective(believed, method.objective), ratio: believed.ratio }, lambda, periodsPerYear),
    ownIfViewsHold: believed && ownFigures(believed, periodsPerYear, inflation),
    fee: method.mandate.fees && periodsPerYear * score.fee,
    tail,
  };
}
