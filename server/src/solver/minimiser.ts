// What the search for a set of assets, the conflicts and the shadow prices need of a problem, whatever it minimises.
import { refuse } from "../findings/finding.js";
import type { Vector } from "../numerics/dense.js";
import type { Region } from "./region.js";
import type { ScenarioRisk } from "./scenario-risk.js";

/** √(wᵀ·covariance·w) ≤ deviation */
export interface VolatilityLimit {
  covariance: Vector;
  deviation: number;
}

/** The CVaR of w is at most `most`. */
export interface CvarLimit {
  risk: ScenarioRisk;
  most: number;
  /** The gradients of the CVaR that earlier solves found useful. They start the next one. */
  gradients: Vector[];
}

/** The convex limits that a region cannot state. */
export interface RiskLimits {
  volatilities: VolatilityLimit[];
  cvar?: CvarLimit;
}

export interface Minimiser {
  /** The weights of least loss, or undefined if none meet the region and the limits. `near` may save steps. */
  solve(region: Region, limits: RiskLimits, near?: Vector): Vector | undefined;
  lossOf(w: Vector, region: Region): number;
  /** The size of a typical loss. */
  scale: number;
  /** Roughly how many plain quadratic programs one solve costs. */
  effort: number;
}

export function refuseUnsolved(reason: string): never {
  const message = `The solver stopped without an answer (${reason}). Remove assets or constraints that nearly repeat each other, or ease a limit that leaves almost no room.`;
  return refuse("solver-failed", [], message);
}
