// Markowitz's optimum for the estimates, taken as true: at each λ, at target means, or at the least variance.
import { finding } from "../findings/finding.js";
import { percent } from "../contract/wording.js";
import { MEAN, meanRange, type Setting, weightsAt } from "../solver/path.js";
import type { Constraint } from "./mandate.js";
import type { Aim, Portfolio, Rule } from "./rule.js";
import type { Situation } from "./situation.js";

const REACHED = 1e-12;

const forcedCost = ({ problem }: Situation) => problem.mandate.holdings?.forcedCost ?? 0;

/** The range of the path's means, if the target is outside it. With costs a target is a floor, and is never too low. */
export function unreachable(situation: Situation, { target }: Aim): [number, number] | undefined {
  if (target === undefined) return undefined;
  const [least, most] = meanRange(situation.path(false)).map((mean) => mean - forcedCost(situation));
  const isTooLow = target < least - REACHED && !situation.region().costs;
  return isTooLow || target > most + REACHED ? [least, most] : undefined;
}

export function warnIfInefficient(situation: Situation, { target, setting }: Aim): void {
  if (target === undefined || unreachable(situation, { lambda: null, target, setting })) return;
  const safest = situation.path(false).up.segments[MEAN] - forcedCost(situation);
  if (target >= safest - REACHED) return;
  const annual = (mean: number) => percent(mean * situation.problem.mandate.periodsPerYear);
  const message = `A target of ${annual(target)} is inefficient: the portfolio of least variance has a mean of ${annual(safest)}, at less risk. Raise the target to at least that.`;
  situation.findings.push(finding("target-inefficient", [], message));
}

/** With costs the net mean is concave, so the target can only be a floor. */
function targetConstraint(situation: Situation, target: number, mean: number): Constraint {
  const k = situation.problem.mandate.periodsPerYear;
  const annual = situation.estimator.moments().mean.map((value) => k * value);
  const { costs } = situation.region();
  const [asked, held] = [target, mean - forcedCost(situation)].map((value) => percent(k * value));
  const text = `target: ${asked}${held === asked ? "" : `, taken as the reachable ${held}`}`;
  const shared = { kind: "linear", at: [], text, above: 0 } as const;
  if (!costs) return { ...shared, coefficients: annual, limit: k * mean, below: 0 };
  const charges = costs.map((cost) => k * cost);
  return { ...shared, coefficients: annual.map((value) => -value), charges, limit: -k * mean, below: Infinity };
}

function portfolio(situation: Situation, aim: Aim): Portfolio {
  const path = situation.path(false);
  const objective = { ...situation.estimator.moments(), secondMoment: false };
  const near = weightsAt(path, aim.setting);
  const { value } = aim.setting;
  if (aim.target === undefined) return { ...situation.finish({ objective, theta: value }, near), tolerance: value };

  warnIfInefficient(situation, aim);
  const outOfReach = unreachable(situation, aim);
  const { mandate } = situation.problem;
  const [least, most] = meanRange(path);
  const mean = Math.min(situation.region().costs ? value : Math.max(value, least), most);
  const constraints = [...mandate.constraints, targetConstraint(situation, aim.target, mean)];
  return { ...situation.finish({ objective, theta: 0 }, near, { ...mandate, constraints }), outOfReach };
}

function aimsOf(situation: Situation): Aim[] {
  const forTarget = (target: number): Aim => ({
    lambda: null,
    target,
    setting: { by: "mean", value: target + forcedCost(situation) },
  });
  const forLambda = (lambda: number): Aim => ({ lambda, setting: { by: "tolerance", value: 1 / (2 * lambda) } });
  return situation.method.targets?.map(forTarget) ?? situation.problem.lambdas.map(forLambda);
}

export const plugIn: Rule = {
  basis: "bootstrap",
  needsResamples: false,
  honoursConstraints: true,
  // Without costs the path of V holds the same portfolios, and NPEB traces it too.
  resampling: (situation) => situation.resampling(situation.region().costs ? "covariance" : "second-moment"),
  knownSettings: (situation) => aimsOf(situation).map(({ setting }) => setting),

  aims(situation) {
    if (!situation.method.targets) situation.requireMaximum();
    return aimsOf(situation);
  },
  portfolio,
};

const LEAST_VARIANCE: Setting = { by: "tolerance", value: 0 };

export const minVariance: Rule = {
  ...plugIn,
  knownSettings: () => [LEAST_VARIANCE],
  aims: () => [{ lambda: null, setting: LEAST_VARIANCE }],
};
