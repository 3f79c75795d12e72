// The common part of rules that spread the capital over the assets, without an optimiser.
import { listOf, percent } from "../contract/wording.js";
import type { Window } from "../estimators/window.js";
import { finding, refuse } from "../findings/finding.js";
import {
  dot,
  normalized,
  others,
  pick,
  placed,
  submatrix,
  sum,
  tabulate,
  tabulateMatrix,
  times,
  type Vector,
} from "../numerics/dense.js";
import { scaleOf } from "../solver/active-set.js";
import { feasiblePoint } from "../solver/feasibility.js";
import { refuseUnsolved } from "../solver/minimiser.js";
import { budgetRow, type Region, snap, violation } from "../solver/region.js";
import { TOLERANCES } from "../solver/tolerances.js";
import { solveAt } from "../solver/trace.js";
import { conflictRefusal } from "./constraints/conflict.js";
import { type Constraint, type Mandate, regionOf } from "./constraints/mandate.js";
import { brokenBy, meets } from "./constraints/program.js";
import { frontierOf } from "./frontier.js";
import type { Portfolio, Problem, Rule, Spec } from "./rule.js";

/** The assets to spread the capital over, and how to make a whole portfolio of shares in them that sum to 1. */
export function allocatable(mandate: Mandate, leftOut: number[] = []) {
  const { lower, upper } = regionOf(mandate);
  const aside = [...mandate.cash, ...mandate.fixed.keys(), ...leftOut];
  const rest = tabulate(mandate.size, (i) => (aside.includes(i) ? Math.min(Math.max(0, lower[i]), upper[i]) : 0));
  const [assets, total] = [others(mandate.size, aside), 1 - sum(rest)];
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

/** How a rule keeps within the constraints of some kinds. */
interface Limited {
  kinds: Constraint["kind"][];
  /** The region is that of the risky assets' shares, all long, and is not empty. `free` are the shares without it. */
  sharesWithin(region: Region, risky: RiskyAssets, spec: Spec, free: Vector): Vector | undefined;
}

export function sharedCovariance({ estimation }: Spec, window: Window): Vector {
  const estimator = window.estimates(estimation);
  // A benchmark of the same assets has no risk over itself, so that there would be no solution.
  return window.data.benchmark.kind === "weights" ? estimator.ownCovariance() : estimator.moments().covariance;
}

const refuseSharing = ({ rule }: Spec, cause: string) =>
  refuse("no-risk-to-share", [], `${rule} shares out risk, and ${cause}`);

export const refuseRiskless = (spec: Spec): never =>
  refuseSharing(spec, "a portfolio of risky assets shows no risk. Use more periods or a Ledoit–Wolf covariance.");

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

/** The constraints of these kinds, and no short sale that they do not ask for. */
function longOnly({ rule }: Spec, mandate: Mandate, kinds: Limited["kinds"], assets: number[]): Mandate {
  const constraints = mandate.constraints.filter(({ kind }) => kinds.includes(kind));
  const { lower, upper } = regionOf({ ...mandate, constraints });
  const shortable = assets.filter((i) => lower[i] < 0 && upper[i] >= 0);
  const text = `min: 0, since ${rule} sells nothing short`;
  const floor: Constraint = {
    kind: "min",
    at: [],
    text,
    limit: 0,
    assets: shortable,
    onEveryAsset: true,
    implied: true,
  };
  return { ...mandate, constraints: shortable.length > 0 ? [...constraints, floor] : constraints };
}

/** The linear region in terms of the shares of `assets` in `total`. All other weights are fixed, at `rest`. */
function regionOfShares({ lower, upper, rows }: Region, assets: number[], total: number, rest: Vector): Region {
  const scaled = (bounds: Vector) => pick(bounds, assets).map((bound) => bound / total);
  const others = rows.slice(1).map((row) => {
    const [low, high] = [row.lower, row.upper].map((limit) => (limit - dot(row.linear, rest)) / total);
    return { linear: pick(row.linear, assets), lower: low, upper: high };
  });
  return { lower: scaled(lower), upper: scaled(upper), rows: [budgetRow(assets.length), ...others] };
}

/** Half the sum of the changes in the assets' shares of the variance. */
function riskMoved(covariance: Vector, from: Vector, to: Vector): number {
  const [before, after] = [from, to].map((w) => normalized(times(covariance, w).map((value, i) => value * w[i])));
  return Math.min(1, sum(before.map((share, i) => Math.abs(share - after[i]))) / 2);
}

function withinLimits(problem: Problem, limited: Limited, risky: RiskyAssets, free: Vector): Omit<Portfolio, "target"> {
  const { spec, window, context } = problem;
  const { riskless } = window.data;
  const { risks } = frontierOf(problem);
  const allowed = longOnly(spec, context.mandate, limited.kinds, risky.assets);
  const invested = withLeastCash(allowed, riskless);
  if (!invested) throw conflictRefusal(allowed, risks, context.purpose !== "answer");
  const { total, portfolioOf } = allocatable(invested, riskless);
  if (!(total > 1e-9)) refuseSharing(spec, NOTHING_TO_INVEST);
  const rest = portfolioOf(new Float64Array(free.length));
  const shares = limited.sharesWithin(regionOfShares(regionOf(invested), risky.assets, total, rest), risky, spec, free);
  const weights = snap(regionOf(invested), portfolioOf(shares ?? refuseRiskless(spec)));
  if (!meets(weights, allowed, risks)) refuseUnsolved("rounding kept the portfolio outside its limits");
  const limitsMovedRisk = riskMoved(risky.covariance, free, pick(weights, risky.assets));
  if (context.purpose === "answer") {
    const broken = brokenBy(allocatable(context.mandate, riskless).portfolioOf(free), allowed, risks);
    const message = `To meet ${listOf(broken.map(({ text }) => `“${text}”`))}, ${percent(limitsMovedRisk, 1)} of the risk moved to other assets than ${spec.rule} would give it to. Ease that to get the rule's own shares.`;
    if (broken.length > 0) context.findings.push(finding("limits-moved-risk", [], message));
  }
  return { weights, limitsMovedRisk };
}

const NOTHING_TO_INVEST =
  "nothing is left to invest in risky assets. Give it a budget above 0, or use a rule that optimises.";

/** `sharesOf` is given assets that all have some risk. It may find no portfolio. */
export function riskAllocation(
  sharesOf: (risky: RiskyAssets, spec: Spec) => Vector | undefined,
  limited?: Limited,
): Rule["fit"] {
  return (spec, window, context) => {
    const { mandate } = context;
    const { assets: names, riskless } = window.data;
    const covariance = sharedCovariance(spec, window);
    const { assets, total, portfolioOf } = allocatable(mandate, riskless);
    if (!(total > 1e-9) || assets.length === 0) refuseSharing(spec, NOTHING_TO_INVEST);
    const floor = 1e-16 * scaleOf({ mean: window.estimates(spec.estimation).moments().mean, covariance });
    const without = assets.filter((i) => covariance[i * names.length + i] <= floor).map((i) => names[i]);
    if (without.length > 0)
      refuseSharing(
        spec,
        `${listOf(without)} ${without.length > 1 ? "have" : "has"} no risk. Leave that out with universe.exclude.`,
      );
    const risky = {
      assets,
      covariance: assets.length < names.length ? submatrix(covariance, names.length, assets) : covariance,
    };
    const shares = sharesOf(risky, spec) ?? refuseRiskless(spec);
    const [target, weights] = [spec.targets[0], portfolioOf(shares)];
    const constraints = mandate.constraints.filter(({ kind }) => limited?.kinds.includes(kind));
    const isAllowed = !limited || violation(regionOf({ ...mandate, constraints }), weights) <= TOLERANCES.feasible;
    return [{ target, ...(isAllowed ? { weights } : withinLimits({ spec, window, context }, limited, risky, shares)) }];
  };
}
