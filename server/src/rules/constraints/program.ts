// One final portfolio under the whole mandate, the limits that the path leaves out included.
import { largestSize, sum, type Vector } from "../../numerics/dense.js";
import { branchAndBound, type DiscreteProblem, type Search, solveOnSupport } from "../../solver/branch-and-bound.js";
import { feasiblePoint } from "../../solver/feasibility.js";
import type { Minimiser, RiskLimits } from "../../solver/minimiser.js";
import { anyPortfolio, deviationOf } from "../../solver/risk-limits.js";
import type { ScenarioRisk } from "../../solver/scenario-risk.js";
import { TOLERANCES } from "../../solver/tolerances.js";
import {
  type Constraint,
  isDiscrete,
  isOnPath,
  limitOf,
  type Mandate,
  measure,
  regionOf,
  type RiskKind,
} from "./mandate.js";

/** What each risk limit is measured with: a covariance, or the window's periods. */
export interface Risks {
  maxVolatility: () => Vector;
  maxTrackingError: () => Vector;
  maxCvar: () => ScenarioRisk;
}

export interface Program {
  minimiser: Minimiser;
  mandate: Mandate;
  risks: Risks;
}

function riskLimitsOf(mandate: Mandate, risks: Risks): RiskLimits {
  const volatilities = mandate.constraints.flatMap(({ kind, limit }) =>
    kind === "maxVolatility" || kind === "maxTrackingError"
      ? { covariance: risks[kind](), deviation: limit / Math.sqrt(mandate.periodsPerYear) }
      : [],
  );
  const most = limitOf(mandate, "maxCvar");
  return { volatilities, cvar: most === undefined ? undefined : { risk: risks.maxCvar(), most, gradients: [] } };
}

function discreteProblem({ minimiser, mandate, risks }: Program): DiscreteProblem {
  const { cash, fixed } = mandate;
  const kept = [...fixed].filter(([i, weight]) => weight !== 0 && !cash.includes(i)).length;
  const maxAssets = (limitOf(mandate, "maxAssets") ?? Infinity) - kept;
  return {
    minimiser,
    region: regionOf(mandate),
    limits: riskLimitsOf(mandate, risks),
    maxAssets,
    exempt: [...cash, ...fixed.keys()],
    minPosition: limitOf(mandate, "minPosition") ?? 0,
  };
}

export function solveProgram(program: Program, near?: Vector, anyWillDo = false): Search {
  const problem = discreteProblem(program);
  if (program.mandate.constraints.some(isDiscrete)) return branchAndBound(problem, near, anyWillDo);
  const { minimiser, region, limits } = problem;
  const isEnough = anyWillDo && program.mandate.constraints.every(isOnPath);
  const weights = isEnough ? feasiblePoint(region, near) : minimiser.solve(region, limits, near);
  return { weights, exact: true, nodes: 0, gap: 0 };
}

/** For a search that has found nothing within its budget: one for any portfolio, whose steps are cheaper, picks the assets. */
export function searchFromAny(program: Program, spent: Search): Search {
  const problem = discreteProblem(program);
  const { minimiser, region, limits } = problem;
  const any = branchAndBound({ ...problem, minimiser: anyPortfolio(program.mandate.size) }, undefined, true);
  const nodes = spent.nodes + any.nodes;
  if (!any.weights) return { ...any, nodes };
  const weights = solveOnSupport(problem, any.weights) ?? any.weights;
  const bound = minimiser.lossOf(minimiser.solve(region, limits, weights) ?? weights, region);
  return { weights, exact: false, nodes, gap: minimiser.lossOf(weights, region) - bound };
}

/** After a small change of the program, without a new search for which assets to hold. */
export function solveNear(program: Program, w: Vector): Vector | undefined {
  if (program.mandate.constraints.some(isDiscrete)) return solveOnSupport(discreteProblem(program), w);
  return solveProgram(program, w).weights;
}

/** False only where it is proven that no portfolio meets the mandate. */
export function mayBeFeasible(mandate: Mandate, risks: Risks): boolean {
  const { weights, exact } = solveProgram({ minimiser: anyPortfolio(mandate.size), mandate, risks }, undefined, true);
  return weights !== undefined || !exact;
}

/** True only where a portfolio that meets the mandate has been found. */
export function hasPortfolio(mandate: Mandate, risks: Risks): boolean {
  const { weights } = solveProgram({ minimiser: anyPortfolio(mandate.size), mandate, risks }, undefined, true);
  return weights !== undefined && meets(weights, mandate, risks);
}

export function constraintStatus(constraint: Constraint, w: Vector, mandate: Mandate, risks: Risks) {
  const riskOf = (kind: RiskKind) =>
    kind === "maxCvar" ? risks.maxCvar().of(w) : deviationOf(risks[kind](), w) * Math.sqrt(mandate.periodsPerYear);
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
