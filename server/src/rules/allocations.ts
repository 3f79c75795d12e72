// Rules that turn a covariance into weights without an optimiser.
import { diagonal, type Vector } from "../numerics/dense.js";
import type { Moments } from "../numerics/weighted-moments.js";
import { scaleOf } from "../solver/active-set.js";
import { hierarchicalRiskParity } from "./hrp.js";
import { riskParity } from "./risk-parity.js";

const ALLOCATIONS = { "risk-parity": riskParity, hrp: hierarchicalRiskParity };

export type Allocation = keyof typeof ALLOCATIONS;

export function risklessAssets(moments: Moments): number[] {
  const variances = diagonal(moments.covariance, moments.mean.length);
  const floor = 1e-16 * scaleOf(moments);
  return [...variances.keys()].filter((i) => variances[i] <= floor);
}

export const allocate = (rule: Allocation, moments: Moments): Vector | undefined =>
  risklessAssets(moments).length > 0 ? undefined : ALLOCATIONS[rule](moments.covariance, moments.mean.length);
