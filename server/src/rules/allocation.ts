// The common part of rules that spread the capital over the assets, without an optimiser.
import type { Window } from "../estimators/window.js";
import { refuse } from "../findings/finding.js";
import { normalized, pick, placed, sum, tabulate, tabulateMatrix, type Vector } from "../numerics/dense.js";
import { feasiblePoint } from "../solver/feasibility.js";
import { solveAt } from "../solver/trace.js";
import { type Mandate, regionOf } from "./constraints/mandate.js";
import type { Spec } from "./rule.js";

/** The assets to spread the capital over, and how to make a whole portfolio of shares in them that sum to 1. */
export function allocatable(mandate: Mandate, leftOut: number[] = []) {
  const aside = [...mandate.cash, ...mandate.fixed.keys(), ...leftOut];
  const assets: number[] = [];
  for (let i = 0; i < mandate.size; i++) if (!aside.includes(i)) assets.push(i);
  if (aside.length === 0) return { assets, total: 1, portfolioOf: (shares: Vector) => shares };
  const { lower, upper } = regionOf(mandate);
  const rest = tabulate(mandate.size, (i) => (aside.includes(i) ? Math.min(Math.max(0, lower[i]), upper[i]) : 0));
  const total = 1 - sum(rest);
  return {
    assets,
    total,
    portfolioOf: (shares: Vector) =>
      placed(
        rest.slice(),
        shares.map((share) => total * share),
        assets,
      ),
  };
}

/** Weights in proportion to `sizes`. A baseline stays fully invested where a budget would leave it nothing to hold. */
export function inProportion(sizes: Vector, mandate: Mandate): Vector {
  const kept = new Map([...mandate.fixed].filter(([i]) => !mandate.cash.includes(i)));
  const within = allocatable(mandate);
  const { assets, portfolioOf } = within.total > 1e-9 ? within : allocatable({ ...mandate, fixed: kept });
  return portfolioOf(normalized(pick(sizes, assets)));
}

/** What a rule shares out risk among. */
export interface RiskyAssets {
  /** Their columns in the window. */
  assets: number[];
  covariance: Vector;
}

export function sharedCovariance({ estimation }: Spec, window: Window): Vector {
  const estimator = window.estimates(estimation);
  // A benchmark of the same assets has no risk over itself, so that there would be no solution.
  return window.data.benchmark.kind === "weights" ? estimator.ownCovariance() : estimator.moments().covariance;
}

export const refuseSharing = ({ rule }: Spec, cause: string) =>
  refuse("no-risk-to-share", [], `${rule} shares out risk, and ${cause}`);

export const refuseRiskless = (spec: Spec): never =>
  refuseSharing(spec, "a portfolio of risky assets shows no risk. Use more periods or a Ledoit–Wolf covariance.");

export const NOTHING_TO_INVEST =
  "nothing is left to invest in risky assets. Give it a budget above 0, or use a rule that optimises.";

/** The mandate with cash and the other riskless columns fixed as near to 0 as it allows. Undefined if it allows nothing. */
export function withLeastCash(mandate: Mandate, riskless: number[]): Mandate | undefined {
  const m = mandate.size;
  const loose = [...new Set([...mandate.cash, ...riskless])].filter((i) => !mandate.fixed.has(i));
  const fixing = (weightOf: (i: number) => number) => ({
    ...mandate,
    fixed: new Map([...mandate.fixed, ...loose.map((i) => [i, weightOf(i)] as const)]),
  });
  const region = regionOf(mandate);
  const nearest = fixing((i) => Math.min(Math.max(0, region.lower[i]), region.upper[i]));
  const feasible = feasiblePoint(region);
  if (!feasible) return undefined;
  if (loose.length === 0) return mandate;
  if (feasiblePoint(regionOf(nearest))) return nearest;
  const covariance = tabulateMatrix(m, m, (i, j) => Number(i === j && loose.includes(i)));
  const w = solveAt({ mean: new Float64Array(m), covariance, secondMoment: false }, region, feasible, 0);
  return fixing((i) => w[i]);
}
