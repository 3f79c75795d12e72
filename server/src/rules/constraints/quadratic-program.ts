// One final portfolio under the whole mandate, the limits that the path leaves out included.
import { largestSize, sum, tabulateMatrix, type Vector } from "../../numerics/dense.js";
import { branchAndBound, type DiscreteProblem, type Search, solveOnSupport } from "../../solver/branch-and-bound.js";
import { feasiblePoint } from "../../solver/feasibility.js";
import { deviationOf, type Goal, solveWithinLimits } from "../../solver/risk-limits.js";
import { TOLERANCES } from "../../solver/tolerances.js";
import {
  type Constraint,
  isDiscrete,
  isRiskLimit,
  limitOf,
  type Mandate,
  measure,
  regionOf,
  type RiskKind,
} from "./mandate.js";

/** The covariance that each risk limit is measured with. */
export type Risks = Record<RiskKind, () => Vector>;

export interface QuadraticProgram {
  goal: Goal;
  mandate: Mandate;
  risks: Risks;
}

function discreteProblem({ goal, mandate, risks }: QuadraticProgram): DiscreteProblem {
  const limits = mandate.constraints.flatMap(({ kind, limit }) =>
    isRiskLimit(kind) ? { covariance: risks[kind](), deviation: limit / Math.sqrt(mandate.periodsPerYear) } : [],
  );
  const { cash, fixed } = mandate;
  const kept = [...fixed].filter(([i, weight]) => weight !== 0 && !cash.includes(i)).length;
  const maxAssets = (limitOf(mandate, "maxAssets") ?? Infinity) - kept;
  return {
    goal,
    region: regionOf(mandate),
    limits,
    maxAssets,
    exempt: [...cash, ...fixed.keys()],
    minPosition: limitOf(mandate, "minPosition") ?? 0,
  };
}

export function solveProgram(program: QuadraticProgram, near?: Vector, anyWillDo = false): Search {
  const problem = discreteProblem(program);
  if (program.mandate.constraints.some(isDiscrete)) return branchAndBound(problem, near, anyWillDo);
  const { goal, region, limits } = problem;
  const feasible = feasiblePoint(region, near);
  const isEnough = anyWillDo && limits.length === 0;
  const weights = feasible && (isEnough ? feasible : solveWithinLimits(goal, region, feasible, limits));
  return { weights, exact: true, nodes: 0, gap: 0 };
}

/** After a small change of the program, without a new search for which assets to hold. */
export function solveNear(program: QuadraticProgram, w: Vector): Vector | undefined {
  if (program.mandate.constraints.some(isDiscrete)) return solveOnSupport(discreteProblem(program), w);
  return solveProgram(program, w).weights;
}

/** False only where it is proven that no portfolio meets the mandate. */
export function mayBeFeasible(mandate: Mandate, risks: Risks): boolean {
  const m = mandate.size;
  const covariance = tabulateMatrix(m, m, (i, j) => Number(i === j));
  const goal = { objective: { mean: new Float64Array(m), covariance, secondMoment: false }, theta: 0 };
  const { weights, exact } = solveProgram({ goal, mandate, risks }, undefined, true);
  return weights !== undefined || !exact;
}

export function constraintStatus(constraint: Constraint, w: Vector, mandate: Mandate, risks: Risks) {
  const riskOf = (kind: RiskKind) => deviationOf(risks[kind](), w) * Math.sqrt(mandate.periodsPerYear);
  const { value, slack } = measure(constraint, w, mandate, riskOf);
  const size = constraint.kind === "linear" ? largestSize(constraint.coefficients) : 1;
  const tolerance = TOLERANCES.accepted * Math.max(1, largestSize(w)) * (size || 1);
  const status = slack > tolerance ? "slack" : slack >= -tolerance ? "binding" : "broken";
  return { value, status } as const;
}

export const brokenBy = (w: Vector, mandate: Mandate, risks: Risks): Constraint[] =>
  mandate.constraints.filter((constraint) => constraintStatus(constraint, w, mandate, risks).status === "broken");

export const meets = (w: Vector, mandate: Mandate, risks: Risks): boolean =>
  Math.abs(sum(w) - 1) <= TOLERANCES.accepted * Math.max(1, largestSize(w)) && brokenBy(w, mandate, risks).length === 0;
