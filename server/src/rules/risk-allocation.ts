// The rules that share out risk by a formula, and how they keep within the limits that they honour.
import { listOf, percent } from "../contract/wording.js";
import { finding } from "../findings/finding.js";
import { dot, normalized, pick, submatrix, sum, times, type Vector } from "../numerics/dense.js";
import { scaleOf } from "../solver/active-set.js";
import { refuseUnsolved } from "../solver/minimiser.js";
import { budgetRow, type Region, snap } from "../solver/region.js";
import { TOLERANCES } from "../solver/tolerances.js";
import {
  allocatable,
  NOTHING_TO_INVEST,
  refuseRiskless,
  refuseSharing,
  type RiskyAssets,
  sharedCovariance,
  withLeastCash,
} from "./allocation.js";
import { conflictRefusal } from "./constraints/conflict.js";
import { type Constraint, type Mandate, measure, regionOf } from "./constraints/mandate.js";
import { brokenBy, meets } from "./constraints/program.js";
import { frontierOf } from "./frontier.js";
import type { Portfolio, Problem, Rule, Spec } from "./rule.js";

/** How a rule keeps within the constraints of some kinds. */
export interface Limited {
  kinds: Constraint["kind"][];
  /** The region is that of the risky assets' shares, all long, and is not empty. `free` are the shares without it. */
  sharesWithin(region: Region, risky: RiskyAssets, spec: Spec, free: Vector): Vector | undefined;
}

function isBroken(constraint: Constraint, w: Vector, mandate: Mandate): boolean {
  const { kind, limit } = constraint;
  if (kind !== "min" && kind !== "max") return measure(constraint, w, mandate, () => 0).slack < -TOLERANCES.feasible;
  // This runs for every resample and fold, and `measure` builds an array.
  const sign = kind === "min" ? -1 : 1;
  for (const i of constraint.assets) if (sign * (w[i] - limit) > TOLERANCES.feasible) return true;
  return false;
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
  // A portfolio without risk has no shares of it, and all of the other's count as moved.
  const moved = sum(before.map((share, i) => Math.abs(share - after[i]))) / 2;
  return moved < 1 ? moved : 1;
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
  if (context.purpose !== "fold") {
    const broken = brokenBy(allocatable(context.mandate, riskless).portfolioOf(free), allowed, risks);
    const message = `To meet ${listOf(broken.map(({ text }) => `“${text}”`))}, ${percent(limitsMovedRisk, 1)} of the risk moved to other assets than ${spec.rule} would give it to. Ease that to get the rule's own shares.`;
    if (broken.length > 0) context.findings.push(finding("limits-moved-risk", [], message));
  }
  return { weights, limitsMovedRisk };
}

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
    const isAllowed =
      !limited ||
      !mandate.constraints.some((one) => limited.kinds.includes(one.kind) && isBroken(one, weights, mandate));
    return [{ target, ...(isAllowed ? { weights } : withinLimits({ spec, window, context }, limited, risky, shares)) }];
  };
}
