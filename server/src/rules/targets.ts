// Target means: whether one can be reached, whether it is worth reaching, and the constraint that it stands for.
import { percent } from "../contract/wording.js";
import { type Finding, finding } from "../findings/finding.js";
import { meanRange } from "../solver/path.js";
import { type Constraint, forcedCostOf, type Mandate } from "./constraints/mandate.js";
import type { Frontier } from "./frontier.js";
import type { Target } from "./rule.js";

const REACHED = 1e-12;

/** The range of the path's means, if the target is outside it. With costs a target is a floor, and is never too low. */
export function unreachable(frontier: Frontier, { mean }: Target): [number, number] | undefined {
  if (mean === undefined) return undefined;
  const [least, most] = meanRange(frontier.path(false)).map((end) => end - forcedCostOf(frontier.mandate));
  const isTooLow = mean < least - REACHED && !frontier.region().costs;
  return isTooLow || mean > most + REACHED ? [least, most] : undefined;
}

/** `safest` is the mean of the portfolio with the least `risk`, which is a name such as "variance". */
export function inefficientTarget(frontier: Frontier, target: Target, safest: number, risk: string): Finding[] {
  if (target.mean === undefined || unreachable(frontier, target)) return [];
  const annual = (mean: number) => percent(mean * frontier.mandate.periodsPerYear);
  const message = `A target of ${annual(target.mean)} is inefficient: the portfolio of least ${risk} has a mean of ${annual(safest)}, at less risk. Raise the target to at least that.`;
  return target.mean < safest - REACHED ? [finding("target-inefficient", [], message)] : [];
}

/** With costs the net mean is concave, so the target can only be a floor. */
function targetConstraint({ mandate, estimator, region }: Frontier, target: number, mean: number): Constraint {
  const { periodsPerYear } = mandate;
  const annual = estimator.moments().mean.map((value) => periodsPerYear * value);
  const { costs } = region();
  const [asked, held] = [target, mean - forcedCostOf(mandate)].map((value) => percent(periodsPerYear * value));
  const text = `target: ${asked}${held === asked ? "" : `, taken as the reachable ${held}`}`;
  const shared = { kind: "linear", at: [], text, above: 0 } as const;
  if (!costs) return { ...shared, coefficients: annual, limit: periodsPerYear * mean, below: 0 };
  const charges = costs.map((cost) => periodsPerYear * cost);
  return {
    ...shared,
    coefficients: annual.map((value) => -value),
    charges,
    limit: -periodsPerYear * mean,
    below: Infinity,
  };
}

/** The mandate with the target as one more constraint. A target out of reach is clipped. */
export function atTarget(frontier: Frontier, target: number): Mandate {
  const { mandate } = frontier;
  const [least, most] = meanRange(frontier.path(false));
  const asked = target + forcedCostOf(mandate);
  const mean = Math.min(frontier.region().costs ? asked : Math.max(asked, least), most);
  return { ...mandate, constraints: [...mandate.constraints, targetConstraint(frontier, target, mean)] };
}
