// Weights in proportion to 1/σ, which is risk parity where all correlations are equal.
import { diagonal, normalized } from "../../numerics/dense.js";
import { riskAllocation } from "../risk-allocation.js";
import type { Rule } from "../rule.js";

export const inverseVolatility: Rule = {
  traits: { objective: "total" },
  fit: riskAllocation(({ covariance, assets }) =>
    normalized(diagonal(covariance, assets.length).map((variance) => variance ** -0.5)),
  ),
};
