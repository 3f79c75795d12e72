// The mandate as it bears on orders, whose whole shares miss the target weights a little.
import { brief } from "../../contract/format.js";
import { CASH, listOf } from "../../contract/wording.js";
import { type Finding, finding } from "../../findings/finding.js";
import { sum, type Vector } from "../../numerics/dense.js";
import { type Constraint, freeCashOf, regionOf } from "../../rules/constraints/mandate.js";
import { brokenBy, constraintStatus } from "../../rules/constraints/program.js";
import { frontierOf } from "../../rules/frontier.js";
import type { Problem } from "../../rules/rule.js";
import { UNINVESTED, type Weights } from "../plan.js";
import { vectorOf } from "../window/selection.js";

export interface OrderLimits {
  /** The share of the account that must stay in cash. Below 0 it is what may be borrowed. */
  leastCash: number;
  boundsOf(asset: string): [least: number, most: number];
  /** How far these weights pass the limits that whole shares could meet. */
  excess(final: Weights): number;
  findings(final: Weights): Finding[];
}

export function orderLimits(problem: Problem, target: Weights): OrderLimits {
  const { assets } = problem.window.data;
  const frontier = frontierOf(problem);
  const weights = vectorOf(target, assets);
  const left = assets.indexOf(UNINVESTED);
  if (left >= 0) weights[left] += 1 - sum(weights);
  // A baseline may break limits itself, and a warning says so. Its orders keep to the others.
  const broken = brokenBy(weights, frontier.mandate, frontier.risks);
  const mandate = {
    ...frontier.mandate,
    constraints: frontier.mandate.constraints.filter((one) => !broken.includes(one)),
  };
  const { lower, upper } = regionOf(mandate);
  const cash = freeCashOf(mandate);
  const uninvested = weights[left] ?? 0;
  const planned = cash === undefined ? 0 : (target.get(CASH) ?? 0);
  // Orders borrow no more than the target does.
  const leastCash = planned < 0 || cash === undefined ? planned : Math.max(0, lower[cash]);

  const withCash = (final: Weights): Vector => {
    const w = vectorOf(final, assets);
    for (const [i, weight] of mandate.fixed) if (!mandate.cash.includes(i)) w[i] = weight;
    if (cash !== undefined) w[cash] = 1 - uninvested - sum(w);
    return w;
  };
  const passedBy = (constraint: Constraint, w: Vector) => {
    const { value, status } = constraintStatus(constraint, w, mandate, frontier.risks);
    return status === "broken" ? Math.abs(value - constraint.limit) : 0;
  };
  // Whole shares meet an equality only by chance, and some cash is always left over.
  const isEquality = (constraint: Constraint) =>
    constraint.kind === "linear"
      ? constraint.below + constraint.above === 0
      : "assets" in constraint && constraint.assets.every((i) => upper[i] <= (i === cash ? leastCash : lower[i]));
  const reachable = mandate.constraints.filter((constraint) => !isEquality(constraint));
  return {
    leastCash: uninvested + leastCash,
    boundsOf(asset) {
      const i = assets.indexOf(asset);
      return lower[i] < upper[i] ? [lower[i], upper[i]] : [-Infinity, Infinity];
    },
    excess(final) {
      const w = withCash(final);
      return sum(reachable.map((constraint) => passedBy(constraint, w)));
    },
    findings(final) {
      const w = withCash(final);
      const passed = brokenBy(w, mandate, frontier.risks).map((constraint) => {
        const by = passedBy(constraint, w);
        const isPlain = constraint.kind === "maxAssets" || (constraint.kind === "linear" && constraint.form?.isNumber);
        return `“${constraint.text}” by ${isPlain ? brief(by, 2) : `${brief(100 * by, 2)} percentage points`}`;
      });
      const message = `No orders were found that meet every limit. These pass ${listOf(passed)}.`;
      return passed.length > 0 ? [finding("orders-past-limit", ["holdings"], message)] : [];
    },
  };
}
