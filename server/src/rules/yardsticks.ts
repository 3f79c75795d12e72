// Rules with one portfolio, which takes no account of the constraints.
import { refuse } from "../findings/finding.js";
import { listOf } from "../contract/wording.js";
import type { Vector } from "../numerics/dense.js";
import { allocate, type Allocation, risklessAssets } from "./allocations.js";
import type { Rule } from "./rule.js";
import type { Situation } from "./situation.js";

const fixed = (weightsOf: (situation: Situation) => Vector): Rule => ({
  basis: "bootstrap",
  needsResamples: false,
  honoursConstraints: false,
  resampling: () => undefined,
  knownSettings: () => [],
  aims: () => [{ lambda: null, setting: { by: "theta", value: 0 } }],
  portfolio: (situation) => ({ weights: weightsOf(situation) }),
});

export const equalWeight = fixed(({ problem: { assets } }) => new Float64Array(assets.length).fill(1 / assets.length));

export const marketCap = fixed(({ method }) => {
  if (!method.capWeights) throw new Error("This rule needs market caps.");
  return method.capWeights;
});

/** Over a benchmark of the same assets, that benchmark has no risk and parity has no solution: so own returns count. */
const usesOwnReturns = ({ problem, method }: Situation) =>
  problem.benchmark.kind === "weights" && method.estimation.objective === "excess";

export function allocation(name: Allocation): Rule {
  const weightsOf = (situation: Situation) => {
    const { estimator, problem } = situation;
    const moments = estimator.moments();
    const risks = usesOwnReturns(situation) ? { ...moments, covariance: estimator.ownCovariance() } : moments;
    const riskless = risklessAssets(risks).map((i) => problem.assets[i]);
    const cause =
      riskless.length > 0
        ? `${listOf(riskless)} ${riskless.length > 1 ? "have" : "has"} no risk`
        : "a long portfolio shows no risk";
    const remedy =
      riskless.length > 0 ? "Leave that out with universe.exclude." : "Use more periods or a Ledoit–Wolf covariance.";
    return allocate(name, risks) ?? refuse("no-risk-to-share", [], `${name} shares out risk, and ${cause}. ${remedy}`);
  };
  return {
    ...fixed(weightsOf),
    resampling: (situation) => ({ ...situation.resampling(name), ofOwnReturns: usesOwnReturns(situation) }),
  };
}
