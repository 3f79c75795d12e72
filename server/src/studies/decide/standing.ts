// How the holdings stand against the mandate and the policy, before any trade.
import { type Account, cashShare } from "../../account/account.js";
import { largestDrift } from "../../account/policy.js";
import type { Current } from "../../contract/results.js";
import { periodsIn } from "../../estimators/window.js";
import type { Vector } from "../../numerics/dense.js";
import { type Constraint, freeCashOf, isRiskLimit } from "../../rules/constraints/mandate.js";
import { constraintStatus } from "../../rules/constraints/program.js";
import { frontierOf } from "../../rules/frontier.js";
import type { Problem } from "../../rules/rule.js";
import type { MandatePlan } from "../plan.js";
import { vectorOf, weightsByName } from "../window/selection.js";

export interface Standing {
  /** The limits that the target meets and the holdings break, as written. */
  broken: string[];
  cash: number;
  /** The cash beyond what the mandate allows. Below 0 it is debt. */
  excessCash: number;
  drift?: Current["drift"];
  /** The policy makes no trade. */
  isInsideBand: boolean;
}

export function standingOf(problem: Problem, plan: MandatePlan, held: Account, target: Vector): Standing {
  const { data } = problem.window;
  const { mandate, risks, region } = frontierOf(problem);
  const targetWeights = weightsByName(target, data.assets);
  const [cash, planned, free] = [cashShare(held.weights, plan), cashShare(targetWeights, plan), freeCashOf(mandate)];
  const [least, most] = [region().lower, region().upper].map((bounds) =>
    free === undefined ? planned : planned - target[free] + bounds[free],
  );

  const w = vectorOf(held.weights, data.assets);
  if (free !== undefined) w[free] = cash - (planned - target[free]);
  const hasRisks = data.known !== undefined || periodsIn(data) > 0;
  const isBrokenBy = (limit: Constraint, weights: Vector) =>
    constraintStatus(limit, weights, mandate, risks).status === "broken";
  // Cash has its own rule, which lets a little of it lie.
  const isOnCash = (limit: Constraint) =>
    "assets" in limit && limit.assets[0] === free && limit.implied && (limit.kind === "max" || limit.limit <= 0);
  const broken = mandate.constraints
    .filter((limit) => limit.kind !== "maxTurnover" && !isOnCash(limit) && (hasRisks || !isRiskLimit(limit.kind)))
    .filter((limit) => isBrokenBy(limit, w) && !isBrokenBy(limit, target));

  const { band } = plan.policy;
  const drift = band === undefined ? undefined : largestDrift(held, targetWeights, band, plan);
  return {
    broken: [...new Set(broken.map(({ text }) => text))],
    cash,
    excessCash: cash - Math.min(Math.max(cash, Math.min(least, 0)), most),
    drift,
    isInsideBand: drift !== undefined && drift.distance <= drift.band + 1e-12 && broken.length === 0,
  };
}
