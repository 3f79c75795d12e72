// How the chosen portfolio stands against each limit.
import type { ConstraintReport } from "../../contract/results.js";
import { constraintStatus } from "../../rules/constraints/program.js";
import { shadowPrice } from "../../rules/constraints/shadow-prices.js";
import type { Frontier } from "../../rules/frontier.js";
import type { Solution } from "../../rules/solve.js";
import { lambdaOf } from "../figures.js";

export function constraintReports(frontier: Frontier, solution: Solution, assets: string[]): ConstraintReport[] {
  const { mandate } = frontier;
  const k = mandate.periodsPerYear;
  const lambda = lambdaOf(solution.tolerance);
  return mandate.constraints.map((constraint) => {
    const { at, text, limit, kind } = constraint;
    const { value, status } = constraintStatus(constraint, solution.weights, mandate, frontier.risks);
    const unchanged = solution.program && { mean: 0, variance: 0, deviation: 0 };
    const price = status === "binding" ? shadowPrice(frontier, solution, constraint) : unchanged;
    const onLimit = "onEveryAsset" in constraint && constraint.onEveryAsset ? constraint.assets : undefined;
    return {
      path: [...at],
      text,
      unit: kind === "maxAssets" ? "count" : "fraction",
      value,
      limit,
      status,
      assets: onLimit?.filter((i) => Math.abs(solution.weights[i] - limit) < 1e-9).map((i) => assets[i]),
      shadowPrice: price
        ? {
            reward: lambda === null ? null : Math.max(0, k * (price.mean - lambda * price.variance)),
            volatility: Math.sqrt(k) * price.deviation,
          }
        : null,
    };
  });
}
