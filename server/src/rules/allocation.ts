// The common part of rules that turn a covariance into one portfolio, without an optimiser.
import { listOf } from "../contract/wording.js";
import { refuse } from "../findings/finding.js";
import type { Vector } from "../numerics/dense.js";
import { scaleOf } from "../solver/active-set.js";
import type { Rule } from "./rule.js";

/** `weightsOf` is given assets that all have some risk. It may find no portfolio. */
export function riskAllocation(weightsOf: (covariance: Vector, m: number) => Vector | undefined): Rule["fit"] {
  return ({ rule, estimation, targets: [target] }, window) => {
    const { assets, benchmark } = window.data;
    const estimator = window.estimates(estimation);
    // A benchmark of the same assets has no risk over itself, so that there would be no solution.
    const covariance = benchmark.kind === "weights" ? estimator.ownCovariance() : estimator.moments().covariance;
    const floor = 1e-16 * scaleOf({ mean: estimator.moments().mean, covariance });
    const riskless = assets.filter((_, i) => covariance[i * assets.length + i] <= floor);
    const weights = riskless.length === 0 && weightsOf(covariance, assets.length);
    if (weights) return [{ target, weights }];
    const cause =
      riskless.length > 0
        ? `${listOf(riskless)} ${riskless.length > 1 ? "have" : "has"} no risk. Leave that out with universe.exclude.`
        : "a long portfolio shows no risk. Use more periods or a Ledoit–Wolf covariance.";
    return refuse("no-risk-to-share", [], `${rule} shares out risk, and ${cause}`);
  };
}
