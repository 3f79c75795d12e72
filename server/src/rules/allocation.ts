// The common part of rules that spread the capital over the assets, without an optimiser.
import { listOf } from "../contract/wording.js";
import { refuse } from "../findings/finding.js";
import { normalized, others, pick, placed, submatrix, sum, tabulate, type Vector } from "../numerics/dense.js";
import { scaleOf } from "../solver/active-set.js";
import { type Mandate, regionOf } from "./constraints/mandate.js";
import type { Rule } from "./rule.js";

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

/** `sharesOf` is given assets that all have some risk. It may find no portfolio. */
export function riskAllocation(sharesOf: (covariance: Vector, m: number) => Vector | undefined): Rule["fit"] {
  return ({ rule, estimation, targets: [target] }, window, { mandate }) => {
    const { assets: names, benchmark, riskless } = window.data;
    const estimator = window.estimates(estimation);
    // A benchmark of the same assets has no risk over itself, so that there would be no solution.
    const covariance = benchmark.kind === "weights" ? estimator.ownCovariance() : estimator.moments().covariance;
    const { assets, total, portfolioOf } = allocatable(mandate, riskless);
    const fail = (cause: string) => refuse("no-risk-to-share", [], `${rule} shares out risk, and ${cause}`);
    if (!(total > 1e-9) || assets.length === 0)
      fail("nothing is left to invest in risky assets. Give it a budget above 0, or use a rule that optimises.");
    const floor = 1e-16 * scaleOf({ mean: estimator.moments().mean, covariance });
    const without = assets.filter((i) => covariance[i * names.length + i] <= floor).map((i) => names[i]);
    if (without.length > 0)
      fail(`${listOf(without)} ${without.length > 1 ? "have" : "has"} no risk. Leave that out with universe.exclude.`);
    const shares = sharesOf(
      assets.length < names.length ? submatrix(covariance, names.length, assets) : covariance,
      assets.length,
    );
    return [
      {
        target,
        weights: portfolioOf(
          shares ?? fail("a long portfolio shows no risk. Use more periods or a Ledoit–Wolf covariance."),
        ),
      },
    ];
  };
}
