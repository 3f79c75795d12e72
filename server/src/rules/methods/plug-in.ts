// Markowitz's optimum for the estimates, taken as true: at each λ, at target means, or at the least variance.
import { percent } from "../../contract/wording.js";
import { type Finding, finding } from "../../findings/finding.js";
import { MEAN, meanRange, type Setting, weightsAt } from "../../solver/path.js";
import { withBestFound } from "../best-ratio.js";
import type { PathJob } from "../bootstrap/resampling.js";
import { type Constraint, forcedCostOf, type Mandate } from "../constraints/mandate.js";
import { type Frontier, frontierOf } from "../frontier.js";
import type { Portfolio, Rule, Spec, Target } from "../rule.js";

const REACHED = 1e-12;

/** The range of the path's means, if the target is outside it. With costs a target is a floor, and is never too low. */
export function unreachable(frontier: Frontier, { mean }: Target): [number, number] | undefined {
  if (mean === undefined) return undefined;
  const [least, most] = meanRange(frontier.path(false)).map((end) => end - forcedCostOf(frontier.mandate));
  const isTooLow = mean < least - REACHED && !frontier.region().costs;
  return isTooLow || mean > most + REACHED ? [least, most] : undefined;
}

export function inefficiency(frontier: Frontier, target: Target): Finding[] {
  if (target.mean === undefined || unreachable(frontier, target)) return [];
  const safest = frontier.path(false).up.segments[MEAN] - forcedCostOf(frontier.mandate);
  const annual = (mean: number) => percent(mean * frontier.mandate.periodsPerYear);
  const message = `A target of ${annual(target.mean)} is inefficient: the portfolio of least variance has a mean of ${annual(safest)}, at less risk. Raise the target to at least that.`;
  return target.mean < safest - REACHED ? [finding("target-inefficient", [], message)] : [];
}

/** With costs the net mean is concave, so the target can only be a floor. */
function targetConstraint({ mandate, estimator, region }: Frontier, target: number, mean: number): Constraint {
  const k = mandate.periodsPerYear;
  const annual = estimator.moments().mean.map((value) => k * value);
  const { costs } = region();
  const [asked, held] = [target, mean - forcedCostOf(mandate)].map((value) => percent(k * value));
  const text = `target: ${asked}${held === asked ? "" : `, taken as the reachable ${held}`}`;
  const shared = { kind: "linear", at: [], text, above: 0 } as const;
  if (!costs) return { ...shared, coefficients: annual, limit: k * mean, below: 0 };
  const charges = costs.map((cost) => k * cost);
  return { ...shared, coefficients: annual.map((value) => -value), charges, limit: -k * mean, below: Infinity };
}

/** With neither a λ nor a mean, the point of least variance. */
export function settingFor({ lambda, mean, setting }: Target, mandate: Mandate): Setting {
  if (mean !== undefined) return { by: "mean", value: mean + forcedCostOf(mandate) };
  return setting ?? { by: "tolerance", value: lambda === null ? 0 : 1 / (2 * lambda) };
}

/** The portfolio at one setting of the path of Σ. */
export function markowitz(frontier: Frontier, asked: Target): Portfolio {
  const { mandate, estimator } = frontier;
  const target = { ...asked, setting: settingFor(asked, mandate) };
  const path = frontier.path(false);
  const objective = { ...estimator.moments(), secondMoment: false };
  const near = weightsAt(path, target.setting);
  const { value } = target.setting;
  if (target.mean === undefined)
    return { ...frontier.withinMandate({ objective, theta: value }, near), target, tolerance: value };

  const [least, most] = meanRange(path);
  const mean = Math.min(frontier.region().costs ? value : Math.max(value, least), most);
  const constraints = [...mandate.constraints, targetConstraint(frontier, target.mean, mean)];
  const portfolio = frontier.withinMandate({ objective, theta: 0 }, near, { ...mandate, constraints });
  return { ...portfolio, target, outOfReach: unreachable(frontier, target) };
}

export const seeksReward = ({ targets: [{ lambda, isBest }] }: Spec): boolean => lambda !== null || isBest === true;

export const plugIn = {
  traits: { usesLambda: true, takesTarget: true, honoursConstraints: true },
  fit(spec, window, context) {
    const frontier = frontierOf({ spec, window, context });
    if (seeksReward(spec)) frontier.requireMaximum();
    context.findings.push(...spec.targets.flatMap((target) => inefficiency(frontier, target)));
    return spec.targets.map((target) => markowitz(frontier, withBestFound(frontier, target)));
  },
  path: {
    // Without costs the path of V holds the same portfolios, and NPEB traces it too.
    job: (problem): PathJob => ({ secondMoment: !frontierOf(problem).region().costs, scoring: "bootstrap" }),
    settings: (problem) =>
      problem.spec.targets.map((target) =>
        settingFor(withBestFound(frontierOf(problem), target), problem.context.mandate),
      ),
  },
} satisfies Rule;

export const minVariance: Rule = { ...plugIn, traits: { honoursConstraints: true } };
