// How the chosen portfolio stands against each limit.
import type { ConstraintReport } from "../../contract/results.js";
import type { Vector } from "../../numerics/dense.js";
import { activeSizes, type Constraint, groupSizes, type Mandate } from "../../rules/constraints/mandate.js";
import { constraintStatus } from "../../rules/constraints/program.js";
import { shadowPrice } from "../../rules/constraints/shadow-prices.js";
import type { Frontier } from "../../rules/frontier.js";
import type { Solution } from "../../rules/rule.js";
import { TOLERANCES } from "../../solver/tolerances.js";
import { lambdaOf } from "../figures.js";

const NEAR = 1e-9;

/** For a limit on every asset or on every group, those that sit on it. */
function onLimit(
  constraint: Constraint,
  w: Vector,
  mandate: Mandate,
  names: string[],
): Pick<ConstraintReport, "assets" | "values"> {
  const { limit } = constraint;
  if (constraint.kind === "each") {
    const sign = constraint.bound === "min" ? -1 : 1;
    const sizes = groupSizes(constraint, w);
    return {
      values: constraint.groups
        .filter((_, k) => sign * (sizes[k] - limit) > -TOLERANCES.accepted)
        .map(({ name }) => name),
    };
  }
  if (constraint.kind === "maxActive") {
    const sizes = activeSizes(constraint, w, mandate);
    return { assets: constraint.assets.filter((_, k) => Math.abs(sizes[k] - limit) < NEAR).map((i) => names[i]) };
  }
  if (!("onEveryAsset" in constraint && constraint.onEveryAsset)) return {};
  return { assets: constraint.assets.filter((i) => Math.abs(w[i] - limit) < NEAR).map((i) => names[i]) };
}

export function constraintReports(frontier: Frontier, solution: Solution, assets: string[]): ConstraintReport[] {
  const { mandate } = frontier;
  const k = mandate.periodsPerYear;
  const lambda = lambdaOf(solution.tolerance);
  return mandate.constraints.map((constraint) => {
    const { at, text, limit, kind } = constraint;
    const { value, status } = constraintStatus(constraint, solution.weights, mandate, frontier.risks);
    const unchanged = solution.program && { mean: 0, variance: 0, deviation: 0 };
    const price = status === "binding" ? shadowPrice(frontier, solution, constraint) : unchanged;
    const form = constraint.kind === "linear" ? constraint.form : undefined;
    return {
      path: [...at],
      text,
      unit: kind === "maxAssets" ? "count" : form?.isNumber ? "number" : "fraction",
      isDifference: form?.isDifference || undefined,
      value,
      limit,
      status,
      ...onLimit(constraint, solution.weights, mandate, assets),
      shadowPrice: price
        ? {
            reward: lambda === null ? null : Math.max(0, k * (price.mean - lambda * price.variance)),
            volatility: Math.sqrt(k) * price.deviation,
          }
        : null,
    };
  });
}
